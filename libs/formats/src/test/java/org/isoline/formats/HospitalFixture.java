package org.isoline.formats;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;

/**
 * One ECG in the hospital formats, each laid out from its specification, with a made-up patient and a median beat.
 *
 * @param counts of the leads II and V1, at 2.5 µV and 500 Hz
 * @param stated the length that the headers give
 */
@SuppressWarnings({"ArrayRecordComponent", "ByteBufferBackingArray"}) // Each buffer is allocated here.
record HospitalFixture(short[][] counts, int stated) {
    static final String PATIENT = "Placeholder^Patient 19000101";
    private static final List<String> LEADS = List.of("II", "V1");
    private static final short[][] MEDIAN = {{7, 50, -9}, {3, -20, 4}};

    /** Mostly small steps, as Huffman codes expect, and some of any size. */
    static HospitalFixture random(Random random, int length) {
        short[][] counts = new short[2][length];
        for (short[] lead : counts) {
            for (int i = 1; i < length; i++) {
                lead[i] = (short)
                        (random.nextInt(9) == 0 ? random.nextInt(4001) - 2000 : lead[i - 1] + random.nextInt(21) - 10);
            }
        }
        return new HospitalFixture(counts, length);
    }

    float[] microvolts(int lead) {
        float[] values = new float[counts[lead].length];
        IntStream.range(0, values.length).forEach(i -> values[i] = 2.5f * counts[lead][i]);
        return values;
    }

    /** Every layout, by a file name. */
    Map<String, byte[]> files() throws IOException {
        Map<String, byte[]> files = new TreeMap<>();
        files.put("implicit.dcm", new Dicom("1.2.840.10008.1.2", true).file(this));
        files.put("explicit.dcm", new Dicom("1.2.840.10008.1.2.1", true).file(this));
        files.put("defined.dcm", new Dicom("1.2.840.10008.1.2.1", false).file(this));
        files.put("big.dcm", new Dicom("1.2.840.10008.1.2.2", false).file(this));
        files.put("deflated.dcm", new Dicom("1.2.840.10008.1.2.1.99", false).file(this));
        files.put("plain.scp", scp(Coding.NONE, 0, false));
        files.put("first.scp", scp(Coding.DEFAULT, 1, false));
        files.put("second.scp", scp(Coding.DEFAULT, 2, true));
        files.put("own.scp", scp(Coding.OWN, 1, false));
        files.put("holter.ecg", ishne());
        files.put(
                "muse.xml", muse("<!DOCTYPE RestingECG SYSTEM \"restecg.dtd\">").getBytes(StandardCharsets.ISO_8859_1));
        files.put("aecg.xml", annotated().getBytes(StandardCharsets.UTF_8));
        files.put("aecg16.xml", annotated().getBytes(StandardCharsets.UTF_16));
        return files;
    }

    private static ByteBuffer little(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static byte[] words(int... values) {
        ByteBuffer bytes = little(2 * values.length);
        Arrays.stream(values).forEach(value -> bytes.putShort((short) value));
        return bytes.array();
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    private static byte[] interleaved(ByteOrder order, short[]... leads) {
        ByteBuffer bytes =
                ByteBuffer.allocate(2 * leads.length * leads[0].length).order(order);
        IntStream.range(0, bytes.capacity() / 2)
                .forEach(i -> bytes.putShort(leads[i % leads.length][i / leads.length]));
        return bytes.array();
    }

    private byte[] ishne() {
        ByteBuffer header = little(530).put(ascii("ISHNE1.0")).put(28, ascii(PATIENT));
        header.putInt(10, 8).putInt(14, stated).putInt(18, 522).putInt(22, 530).put(156, words(2, 6, 11));
        return MatFixture.join(
                header.put(206, words(2500, 2500)).put(272, words(500)).array(),
                interleaved(ByteOrder.LITTLE_ENDIAN, counts));
    }

    String muse(String doctype) {
        return "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>" + doctype + "<RestingECG><PatientDemographics>"
                + PATIENT + " \u00e9</PatientDemographics>" + museWaveform("Median", MEDIAN, 3)
                + museWaveform("Rhythm", counts, stated) + "</RestingECG>";
    }

    private static String museWaveform(String type, short[][] leads, int length) {
        return "<Waveform><WaveformType>" + type
                + "</WaveformType><SampleBase>50</SampleBase><SampleExponent>1</SampleExponent>"
                + Pulses.joined(
                        2,
                        "",
                        lead -> "<LeadData><LeadSampleCountTotal>" + length + "</LeadSampleCountTotal>"
                                + "<LeadAmplitudeUnitsPerBit>2,5</LeadAmplitudeUnitsPerBit><LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits><LeadID>"
                                + LEADS.get(lead) + "</LeadID><WaveFormData>\n"
                                + Base64.getMimeEncoder()
                                        .encodeToString(interleaved(ByteOrder.LITTLE_ENDIAN, leads[lead]))
                                + "</WaveFormData></LeadData>")
                + "</Waveform>";
    }

    /** The rhythm comes in two sets, of which the second goes on where the first ends. */
    String annotated() {
        int half = counts[0].length / 2;
        return "<AnnotatedECG xmlns='urn:hl7-org:v3'><name>" + PATIENT
                + "</name><component><series><code code='RHYTHM'/>"
                + sequenceSet(counts, 0, half) + sequenceSet(counts, half, counts[0].length)
                + "<derivation><derivedSeries><code code='REPRESENTATIVE_BEAT'/>" + sequenceSet(MEDIAN, 0, 3)
                + "</derivedSeries></derivation></series></component></AnnotatedECG>";
    }

    private static String sequenceSet(short[][] leads, int from, int to) {
        return "<component><sequenceSet><component><sequence><code code='TIME_ABSOLUTE'/><value><head value='"
                + String.format(Locale.ROOT, "202601010900%06.3f", from / 500.0)
                + "'/><increment value='2' unit='ms'/></value></sequence></component>"
                + Pulses.joined(
                        2,
                        "",
                        lead -> "<component><sequence><code code='MDC_ECG_LEAD_" + LEADS.get(lead)
                                + "'/><value><origin value='-0.25' unit='mV'/><scale value='2.5' unit='uV'/><digits>"
                                + Pulses.joined(to - from, " ", i -> leads[lead][from + i] + 100)
                                + "</digits></value></sequence></component>")
                + "</sequenceSet></component>";
    }

    enum Coding {
        NONE,
        DEFAULT,
        /** Table 1 has 0 for a zero and 10 for a switch to table 2, which has 01 before 16 bits and 1 for a switch back. */
        OWN;

        byte[] tables() {
            return this == DEFAULT
                    ? words(19_999)
                    : MatFixture.join(
                            words(2, 2),
                            code(1, 1, 1, 0, 0),
                            code(2, 2, 0, 2, 0b01),
                            words(2),
                            code(2, 18, 1, 0, 0b10),
                            code(1, 1, 0, 1, 1));
        }

        private static byte[] code(int prefixBits, int allBits, int mode, int value, int reversedPrefix) {
            return MatFixture.join(
                    new byte[] {(byte) prefixBits, (byte) allBits, (byte) mode}, words(value, reversedPrefix, 0));
        }

        byte[] encode(int[] values) {
            if (this == NONE) {
                return words(values);
            }
            String bits = Arrays.stream(values).mapToObj(this::bits).collect(Collectors.joining()) + "1".repeat(7);
            byte[] bytes = new byte[bits.length() / 8];
            IntStream.range(0, bytes.length)
                    .forEach(i -> bytes[i] = (byte) Integer.parseInt(bits.substring(8 * i, 8 * i + 8), 2));
            return bytes;
        }

        private String bits(int value) {
            String sixteen = Integer.toBinaryString(0x10000 | (value & 0xFFFF)).substring(1);
            if (value == 0 || this == OWN) {
                return value == 0 ? "0" : "1001" + sixteen + "1";
            }
            return Math.abs(value) <= 8
                    ? "1".repeat(Math.abs(value)) + (value > 0 ? "00" : "01")
                    : value == (byte) value ? "1111111110" + sixteen.substring(8) : "1111111111" + sixteen;
        }
    }

    /** If {@code subtracted}, the median beat is taken from samples 3 to 5. */
    byte[] scp(Coding coding, int differences, boolean subtracted) {
        short[][] rhythm = {counts[0].clone(), counts[1].clone()};
        for (int i = 0; subtracted && i < 6; i++) {
            rhythm[i / 3][2 + i % 3] -= MEDIAN[i / 3][i % 3];
        }
        Map<Integer, byte[]> sections = new TreeMap<>(Map.of(
                1, MatFixture.join(new byte[] {0}, words(PATIENT.length()), ascii(PATIENT), new byte[] {-1, 0, 0}),
                3,
                        little(20)
                                .put((byte) 2)
                                .put((byte) (subtracted ? 0x15 : 0x14))
                                .putInt(1)
                                .putInt(stated)
                                .put((byte) 2)
                                .putInt(1)
                                .putInt(stated)
                                .put((byte) 3)
                                .array(),
                4, words(6, 2, 1, 0, 3, 0, 4, 0, 5, 0),
                5, scpSignals(MEDIAN, coding, differences),
                6, scpSignals(rhythm, coding, differences)));
        if (coding != Coding.NONE) {
            sections.put(2, coding.tables());
        }
        ByteBuffer pointers = little(120).putShort((short) 0).putInt(136).putInt(7);
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        for (int id = 1; id < 12; id++) {
            byte[] section = sections.containsKey(id) ? scpSection(id, sections.get(id)) : new byte[0];
            pointers.putShort((short) id).putInt(section.length).putInt(section.length == 0 ? 0 : 143 + body.size());
            body.writeBytes(section);
        }
        return withCrc(
                little(4).putInt(142 + body.size()).array(), scpSection(0, pointers.array()), body.toByteArray());
    }

    private static byte[] scpSignals(short[][] leads, Coding coding, int differences) {
        byte[][] coded = Arrays.stream(leads)
                .map(x -> coding.encode(IntStream.range(0, x.length)
                        .map(i -> i < differences || differences == 0
                                ? x[i]
                                : differences == 1 ? x[i] - x[i - 1] : x[i] - 2 * x[i - 1] + x[i - 2])
                        .toArray()))
                .toArray(byte[][]::new);
        return MatFixture.join(words(2500, 2000, differences, coded[0].length, coded[1].length), coded[0], coded[1]);
    }

    private static byte[] scpSection(int id, byte[] content) {
        return withCrc(
                words(id),
                little(4).putInt(16 + content.length).array(),
                ascii("\24\24" + (id == 0 ? "SCPECG" : "\0".repeat(6))),
                content);
    }

    /** The byte-wise form of CRC-CCITT. */
    private static byte[] withCrc(byte[]... parts) {
        int crc = 0xFFFF;
        for (byte each : MatFixture.join(parts)) {
            int x = (crc >> 8 ^ each) & 0xFF;
            x ^= x >> 4;
            crc = (crc << 8 ^ x << 12 ^ x << 5 ^ x) & 0xFFFF;
        }
        return MatFixture.join(words(crc), MatFixture.join(parts));
    }

    /** {@code delimited} sequences and items end in a mark, and the others state their length. */
    private record Dicom(String syntax, boolean delimited) {
        byte[] file(HospitalFixture ecg) throws IOException {
            byte[] body = MatFixture.join(
                    text(0x0008_0016, "UI", "1.2.840.10008.5.1.4.1.1.9.1.1"),
                    text(0x0010_0010, "PN", PATIENT),
                    sequence(0x5400_0100, group("DERIVED", MEDIAN, 3), group("ORIGINAL", ecg.counts, ecg.stated)));
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (OutputStream out = new DeflaterOutputStream(packed, new Deflater(6, true))) {
                out.write(body);
            }
            return MatFixture.join(
                    new byte[128],
                    ascii("DICM"),
                    new Dicom("meta", false).text(0x0002_0010, "UI", syntax),
                    syntax.endsWith(".99") ? packed.toByteArray() : body);
        }

        private byte[] group(String originality, short[][] leads, int length) {
            return MatFixture.join(
                    text(0x003A_0004, "CS", originality),
                    element(0x003A_0005, "US", buffer(2).putShort((short) 2).array()),
                    element(0x003A_0010, "UL", buffer(4).putInt(length).array()),
                    text(0x003A_001A, "DS", "500"),
                    sequence(0x003A_0200, channel("5.6.3-9-2"), channel("2:3")),
                    element(0x5400_1004, "US", buffer(2).putShort((short) 16).array()),
                    text(0x5400_1006, "CS", "SS"),
                    element(0x5400_1010, "OW", interleaved(buffer(0).order(), leads)));
        }

        private byte[] channel(String code) {
            return MatFixture.join(
                    sequence(0x003A_0208, text(0x0008_0100, "SH", code)),
                    text(0x003A_0210, "DS", "0.005"),
                    sequence(0x003A_0211, text(0x0008_0100, "SH", "mV")),
                    text(0x003A_0212, "DS", "0.5"));
        }

        private ByteBuffer buffer(int size) {
            return ByteBuffer.allocate(size)
                    .order(syntax.endsWith(".2.2") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        }

        private byte[] text(int tag, String type, String value) {
            return element(
                    tag, type, ascii(value.length() % 2 == 0 ? value : value + (type.equals("UI") ? "\0" : " ")));
        }

        private byte[] sequence(int tag, byte[]... items) {
            return element(
                    tag,
                    "SQ",
                    MatFixture.join(Arrays.stream(items)
                            .map(item -> element(0xFFFE_E000, "", item))
                            .toArray(byte[][]::new)));
        }

        private byte[] element(int tag, String type, byte[] value) {
            boolean marked = delimited && (type.isEmpty() || type.equals("SQ"));
            int length = marked ? -1 : value.length;
            ByteBuffer head = buffer(12).putShort((short) (tag >> 16)).putShort((short) tag);
            if (type.isEmpty() || syntax.equals("1.2.840.10008.1.2")) {
                head.putInt(length);
            } else if (type.equals("SQ") || type.equals("OW")) {
                head.put(ascii(type + "\0\0")).putInt(length);
            } else {
                head.put(ascii(type)).putShort((short) length);
            }
            byte[] end = buffer(8)
                    .putShort((short) 0xFFFE)
                    .putShort((short) (type.isEmpty() ? 0xE00D : 0xE0DD))
                    .array();
            return MatFixture.join(Arrays.copyOf(head.array(), head.position()), value, marked ? end : new byte[0]);
        }
    }
}
