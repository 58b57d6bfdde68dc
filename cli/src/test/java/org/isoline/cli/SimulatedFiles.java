package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;

/** Simulated recordings on disk, and the comparison of result folders. */
public final class SimulatedFiles {
    private SimulatedFiles() {}

    /** Writes a WFDB record in format 16, at one count for each microvolt. */
    public static Path record(Path folder, String name, Patient patient, int seconds) throws IOException {
        Simulation simulation = patient.simulate();
        float[][] microvolts = simulation.next((int) (seconds * simulation.rateHz()));
        ByteBuffer counts = ByteBuffer.allocate(2 * microvolts.length * microvolts[0].length)
                .order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < microvolts[0].length; i++) {
            for (float[] lead : microvolts) {
                counts.putShort((short) Math.round(lead[i]));
            }
        }
        Files.createDirectories(folder);
        Files.write(folder.resolve(name + ".dat"), counts.array());
        StringBuilder header = new StringBuilder(
                name + " " + microvolts.length + " " + simulation.rateHz() + " " + microvolts[0].length + "\n");
        for (int lead = 0; lead < microvolts.length; lead++) {
            short checksum = 0;
            for (float value : microvolts[lead]) {
                checksum = (short) (checksum + Math.round(value));
            }
            header.append("%s.dat 16 1000/mV 16 0 %d %d 0 %s\n"
                    .formatted(
                            name,
                            Math.round(microvolts[lead][0]),
                            checksum,
                            simulation.leads().get(lead)));
        }
        return Files.writeString(folder.resolve(name + ".hea"), header);
    }

    public static void assertSameFiles(Path actual, Path expected, String... names) throws IOException {
        for (String name : names) {
            assertThat(Files.size(expected.resolve(name))).as(name).isGreaterThan(300);
            assertThat(Files.mismatch(actual.resolve(name), expected.resolve(name)))
                    .as(name + ": first other byte")
                    .isEqualTo(-1);
        }
    }
}
