package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Assertions;

/** Whatever happens to a file, reading it ends with samples or with one line. */
class DamagedFileTest {
    private static final List<String> INSERTS = List.of(
            "-1",
            "0",
            "99999999",
            "1e99",
            "2147483648",
            "\n",
            ",",
            "\"",
            " ",
            "\0\0\0\0",
            "\u00ff\u00ff\u00ff\u007f",
            ":",
            "x9",
            "/");

    private static Map<String, byte[]> files() throws IOException {
        Map<String, byte[]> files = new TreeMap<>();
        BiConsumer<String, String> text = (name, content) -> files.put(name, content.getBytes(StandardCharsets.UTF_8));
        text.accept(
                "one.hea",
                "one 3 250 40\none.dat 212x2:1+3 200(5)/mV 12 0 1 7 0 II\none.dat 212 200 12 0 1 7 0 V\ntwo.dat 8 1/uV 8 0 1 7 0 I\n");
        text.accept("many.hea", "many/3 3 250 100\none 40\n~ 20\none 40\n");
        text.accept("one.dat", "abcdefg".repeat(40));
        text.accept("two.dat", "hij".repeat(20));
        text.accept("watch.csv", TextTest.WATCH);
        text.accept(
                "clock.csv", "time;II (mV);V5 (mV)\n0:00.000;0,5;1\n0:00.004;;2\n0:00.008;1,25;3\n0:00.012;1,5;3\n");
        text.accept("index.txt", "# fs = 250\nsample II\n0 145.000\n1 -20.500\n2 3.000\n");
        text.accept(
                "plux.txt",
                "# OpenSignals Text File Format\n# {\"a\":{\"sensor\":[\"ECG\"],\"column\":[\"nSeq\",\"CH1\"],\"sampling rate\":200,\"device\":\"biosignalsplux\",\"resolution\":[16]}}\n0\t5\n1\t6\n");
        files.put(
                "night.edf",
                new EdfFixture(false, "EDF+D", 2, List.of("ECG", "EDF Annotations"), List.of(5, 8)).bytes("+0", "+30"));
        files.put("old.mat", MatFixture.level4(2, 3, new short[6]));
        for (boolean compressed : new boolean[] {false, true}) {
            MatFixture mat = new MatFixture(ByteOrder.LITTLE_ENDIAN, compressed);
            files.put(
                    compressed + ".mat",
                    mat.file(
                            mat.structure(
                                    "s",
                                    List.of("units", "data"),
                                    mat.text("", 1, "mV"),
                                    mat.matrix("", 3, 2, new double[6])),
                            mat.matrix("fs", 1, 1, 250)));
        }
        text.accept(
                "labchart.txt",
                LaboratoryTextTest.labChart(1, "2 mV", 3, i -> i + "\t9\t0.5\t#* a")
                        .repeat(2));
        text.accept("acq.txt", LaboratoryTextTest.acqKnowledge("min,CH1,CH2", ",3,3\n", 3, i -> i + ",9,0.5"));
        text.accept("sketch.txt", Pulses.rows(6, i -> i == 3 ? "!" : "10:00:00.00" + i + " -> ECG:" + i + ",BPM:70"));
        text.accept("row.csv", "II (uV)," + Pulses.joined(300, ",", Pulses::at));
        text.accept("cell.csv", "frequency,signal\n300,[" + Pulses.joined(300, " ", Pulses::at) + "]");
        files.put(
                "labchart.mat",
                ArrayFileTest.labChart(new MatFixture(ByteOrder.LITTLE_ENDIAN, false), 2, new double[6]));
        files.put("array.npy", ArrayFileTest.npy("<i2", false, "9, 2", ByteBuffer.allocate(36)));
        files.put("watch.csv.gz", ArchiveTest.gzip(TextTest.WATCH.getBytes(StandardCharsets.UTF_8)));
        files.put("watch.zip", ArchiveTest.zip("watch.csv", TextTest.WATCH));
        files.put("sheet.xlsx", ArchiveTest.xlsx("", ArchiveTest.sheetRows(5, true)));
        files.putAll(HospitalFixture.random(new Random(1), 12).files());
        return files;
    }

    @Property(tries = 150, seed = "6", shrinking = ShrinkingMode.OFF)
    void damageEndsInSamplesOrInOneLine(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        Path folder = Files.createTempDirectory("isoline-damage");
        Map<String, byte[]> files = files();
        try {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                Files.write(
                        folder.resolve(file.getKey()),
                        random.nextInt(4) == 0 ? file.getValue() : damaged(file.getValue(), random));
            }
            Assertions.assertTimeoutPreemptively(
                    Duration.ofMinutes(2), () -> files.keySet().forEach(name -> read(folder.resolve(name), random)));
        } finally {
            for (String name : files.keySet()) {
                Files.deleteIfExists(folder.resolve(name));
            }
            Files.delete(folder);
        }
    }

    private static void read(Path file, Random random) {
        try {
            Read read = Read.of(
                    file,
                    flags -> random.nextBoolean() ? flags : flags.withRate(300).resampledTo(200));
            assertThat(read.info().rateHz()).isBetween(100.0, 2000.0);
            assertThat(read.info().leads()).noneMatch(String::isBlank);
            assertThat(read.info().leads() + " " + read.warnings()).doesNotContain("Placeholder");
        } catch (FormatException refusal) {
            assertThat(refusal.getMessage())
                    .startsWith(file.getParent().toString())
                    .contains("; ")
                    .doesNotContain("Exception", "Placeholder")
                    .hasLineCount(1);
        }
    }

    private static byte[] damaged(byte[] bytes, Random random) {
        StringBuilder text = new StringBuilder(new String(bytes, StandardCharsets.ISO_8859_1));
        for (int blow = random.nextInt(3); blow >= 0 && !text.isEmpty(); blow--) {
            int at = random.nextInt(text.length());
            String insert = INSERTS.get(random.nextInt(INSERTS.size()));
            switch (random.nextInt(6)) {
                case 0 -> text.setLength(at);
                case 1 -> text.delete(at, at + 1 + random.nextInt(8));
                case 2 -> text.insert(at, insert);
                case 3 -> text.setCharAt(at, (char) random.nextInt(256));
                default -> text.replace(at, at + insert.length(), insert);
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }
}
