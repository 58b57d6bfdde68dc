package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Arrays from MATLAB and NumPy, with what else their writers put into them. */
class ArrayFileTest {
    private static final MatFixture MAT = new MatFixture(ByteOrder.LITTLE_ENDIAN, true);
    private static final int LENGTH = 600;

    @TempDir
    Path folder;

    private Path file(String name, byte[] bytes) throws IOException {
        return Files.write(folder.resolve(name), bytes);
    }

    private static double[] endToEnd(IntToDoubleFunction... signals) {
        return Arrays.stream(signals)
                .flatMapToDouble(signal -> IntStream.range(0, LENGTH).mapToDouble(signal))
                .toArray();
    }

    static byte[] labChart(MatFixture mat, int length, double[] data) throws IOException {
        return mat.file(
                mat.matrix("data", 1, data.length, data),
                mat.matrix("datastart", 2, 2, 1, length + 1, -1, 2 * length + 1),
                mat.matrix("dataend", 2, 2, length, 2 * length, -1, 3 * length),
                mat.matrix("samplerate", 2, 2, 250, 250, 0, 250),
                mat.matrix("blocktimes", 1, 2, 740_000, 740_000 + 60 / 86_400.0),
                mat.matrix("unittextmap", 2, 2, 1, 1, -1, 2),
                mat.text("unittext", 2, "Vm V"),
                mat.text("titles", 2, "REeCsGp "));
    }

    static byte[] npy(String type, boolean fortran, String shape, ByteBuffer values) {
        String header = "{'descr': '" + type + "', 'fortran_order': " + (fortran ? "True" : "False") + ", 'shape': ("
                + shape + "), }\n";
        return ByteBuffer.allocate(10 + header.length() + values.capacity())
                .put(("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header).getBytes(StandardCharsets.ISO_8859_1))
                .put(values.rewind())
                .array();
    }

    @Test
    void labChartsChannelsAndBlocksAreTakenApart() throws IOException {
        Read read = Read.of(file(
                "a.mat",
                labChart(MAT, LENGTH, endToEnd(i -> 3, i -> Pulses.at(i) / 1e6, i -> Pulses.at(LENGTH + i) / 1e3))));

        assertThat(read.info()).isEqualTo(new SignalInfo(250, List.of("ECG"), OptionalLong.of(15_000 + LENGTH), true));
        Pulses.assertIn(read, 2 * LENGTH);
        assertThat(read.warnings()).isEmpty();
    }

    @Test
    void labChartsLevel4FileGivesItsTextsToo() throws Exception {
        Path file = folder.resolve("a.mat");
        OutsideTool.run(new ProcessBuilder(OutsideTool.python("scipy", "python3-scipy"), "-c", """
                import sys, scipy.io
                scipy.io.savemat(sys.argv[1], {"data": [9., 9, 1, 2, 3, 4], "datastart": [[1.], [3]], "dataend": [[2.], [6]],
                    "samplerate": [[100.], [200]], "titles": ["Pulse", "ECG  "], "unittext": ["mV"], "unittextmap": [[1.], [1]]}, format="4")
                """, file.toString()));

        Read read = Read.of(file);

        assertThat(read.info()).isEqualTo(new SignalInfo(200, List.of("ECG"), OptionalLong.of(4), true));
        assertThat(read.lead(0)).containsExactly(1000, 2000, 3000, 4000);
    }

    @Test
    void acqKnowledgesIntervalGivesTheRate() throws IOException {
        Read read = Read.of(file(
                "a.mat",
                MAT.file(
                        MAT.matrix("data", LENGTH, 2, endToEnd(i -> 0.5, Pulses::at)),
                        MAT.matrix("isi", 1, 1, 0.5),
                        MAT.text("isi_units", 1, "ms"),
                        MAT.text("labels", 2, "RESCPG"),
                        MAT.text("units", 2, "Vu V"))));

        assertThat(read.info()).isEqualTo(new SignalInfo(2000, List.of("ECG"), OptionalLong.of(LENGTH), true));
        Pulses.assertIn(read, LENGTH);
    }

    @Test
    void theSubsystemBlockIsNoSignal() throws IOException {
        Path file = file(
                "a.mat", MAT.file(MAT.matrix("x", 1, 3, 1, 2, 3), MAT.matrix("", 1, LENGTH, endToEnd(i -> i % 7))));

        assertThat(Read.of(file, flags -> flags.withRate(250)).lead(0)).containsExactly(1, 2, 3);
    }

    @ParameterizedTest
    @CsvSource({"0.004, true", "4, true", "0.004, false"})
    void aTimeColumnGivesTheRateAndTheGapsAndIsNoLead(double step, boolean first) throws IOException {
        IntToDoubleFunction time = i -> step * (i < 400 ? i : i + 50);
        Path file = file(
                "a.mat",
                MAT.file(
                        MAT.matrix("ecg", LENGTH, 2, first ? endToEnd(time, Pulses::at) : endToEnd(Pulses::at, time))));

        Read read = Read.of(file);

        assertThat(read.info().rateHz()).isEqualTo(250);
        assertThat(read.info().leads()).hasSize(1);
        Pulses.assertIn(read, LENGTH);
        assertThat(read.indices()).contains(399, 450).endsWith(LENGTH + 49);
    }

    @Property(tries = 30, seed = "19")
    void anArrayThatIsWrittenIsReadBack(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        int leads = 1 + random.nextInt(3);
        boolean fortran = random.nextBoolean();
        boolean leadsFirst = random.nextBoolean();
        String type = List.of("<i2", ">i4", "<f4", ">f8", "<i8").get(random.nextInt(5));
        ByteBuffer values = ByteBuffer.allocate(leads * LENGTH * (type.charAt(2) - '0'))
                .order(type.startsWith("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        for (int i = 0; i < leads * LENGTH; i++) {
            int value = fortran == leadsFirst
                    ? Pulses.at(i / leads) * (1 + i % leads)
                    : Pulses.at(i % LENGTH) * (1 + i / LENGTH);
            switch (type) {
                case "<i2" -> values.putShort((short) value);
                case ">i4" -> values.putInt(value);
                case "<f4" -> values.putFloat(value);
                case ">f8" -> values.putDouble(value);
                default -> values.putLong(value);
            }
        }

        Read read = Read.ofBytes(
                ".npy",
                npy(type, fortran, leadsFirst ? leads + ", " + LENGTH : LENGTH + ", " + leads, values),
                flags -> flags.withRate(250));

        assertThat(read.info().leads()).hasSize(leads);
        Pulses.assertIn(read, LENGTH);
        assertThat(read.lead(leads - 1)[100]).isEqualTo(leads * Pulses.at(100));
    }

    @Test
    void anArrayOfObjectsOrOfManyRecordingsIsRefused() {
        assertThatThrownBy(() -> Read.of(file("a.npy", npy("|O", false, "5,", ByteBuffer.allocate(40)))))
                .hasMessageContaining("astype(float)");
        assertThatThrownBy(() -> Read.of(file("a.npy", npy("<i2", false, "2, 3, 4", ByteBuffer.allocate(48)))))
                .hasMessageContaining("3 dimensions");
    }
}
