package org.isoline.formats.result;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.isoline.formats.LeadNames;
import org.isoline.formats.edf.EdfFile;

/** An EDF+ file whose 16 bits span each lead's own range. Long holes make it discontinuous. */
final class SignalEdf {
    private static final int MISSING = Short.MIN_VALUE;
    private static final int ANNOTATION_BYTES = 32;
    /** The size of a data record that the specification recommends not to pass. */
    private static final int MAX_RECORD_BYTES = 61_440;
    /** What eight characters hold, with a sign. */
    private static final double MAX_PHYSICAL_VALUE = 9_999_999;

    private final Spool spool;
    private final int leadCount;
    private final int perRecord;
    private final BigDecimal recordSeconds;
    private final List<Range> ranges;

    /** In units of {@code microvolts}. */
    private record Range(long min, long max, double microvolts) {
        short digital(float value) {
            double share = (value / microvolts - min) / (max - min);
            // Readers take both ends of the scale for an overflow.
            return Float.isNaN(value)
                    ? MISSING
                    : (short)
                            Math.max(MISSING + 1, Math.min(Short.MAX_VALUE - 1, Math.round(share * 65_535) + MISSING));
        }
    }

    private SignalEdf(Spool spool) {
        this.spool = spool;
        this.leadCount = spool.signal.leads().size();
        this.perRecord = perRecord(spool.signal.rateHz(), leadCount);
        this.recordSeconds = seconds(perRecord, spool.signal.rateHz());
        this.ranges = IntStream.range(0, leadCount).mapToObj(this::range).toList();
    }

    static void write(Spool spool) throws IOException {
        new SignalEdf(spool).write();
    }

    /** A rate is stored as samples over a duration of eight characters, so look for the pair that says it best. */
    private static int perRecord(double rateHz, int leadCount) {
        int most = (int) Math.min(9 * rateHz, (MAX_RECORD_BYTES - ANNOTATION_BYTES) / 2.0 / leadCount);
        if (rateHz == Math.rint(rateHz) && rateHz <= most) {
            return (int) rateHz;
        }
        IntToDoubleFunction error =
                count -> Math.max(1e-9, Math.abs(count / seconds(count, rateHz).doubleValue() / rateHz - 1));
        return IntStream.rangeClosed((int) (rateHz / 10), most)
                .boxed()
                .min(Comparator.comparingDouble(error::applyAsDouble))
                .orElseThrow();
    }

    private static BigDecimal seconds(long samples, double rateHz) {
        return BigDecimal.valueOf(samples / rateHz).setScale(6, RoundingMode.HALF_EVEN);
    }

    private Range range(int lead) {
        double margin = Math.max(1, (spool.highest(lead) - spool.lowest(lead)) / 30_000);
        double low = spool.lowest(lead) - margin;
        double high = spool.highest(lead) + margin;
        double unit = Math.max(-low, high) > MAX_PHYSICAL_VALUE && spool.signal.calibrated() ? 1000 : 1;
        long min = (long) Math.max(-MAX_PHYSICAL_VALUE, Math.min(MAX_PHYSICAL_VALUE - 1, Math.floor(low / unit)));
        return new Range(
                min, Math.max(min + 1, (long) Math.min(10 * MAX_PHYSICAL_VALUE, Math.ceil(high / unit))), unit);
    }

    private void write() throws IOException {
        List<Spool.Run> runs = new ArrayList<>(spool.runs);
        // The first record must begin with the file, even if the first sample does not.
        if (runs.isEmpty() || runs.get(0).firstSample() > 0) {
            runs.add(0, new Spool.Run(0, 0));
        }
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(spool.target), 1 << 16)) {
            out.write(header(runs.stream().mapToLong(this::records).sum()).getBytes(StandardCharsets.US_ASCII));
            for (Spool.Run run : runs) {
                BigDecimal start = recordSeconds
                        .multiply(BigDecimal.valueOf(run.firstSample()))
                        .divide(BigDecimal.valueOf(perRecord), 7, RoundingMode.HALF_EVEN);
                for (long record = 0; record < records(run); record++) {
                    out.write(record(
                            start.add(recordSeconds.multiply(BigDecimal.valueOf(record))),
                            run.length() - record * perRecord));
                }
            }
        }
    }

    private long records(Spool.Run run) {
        return Math.max(1, (run.length() + perRecord - 1) / perRecord);
    }

    private byte[] record(BigDecimal onsetSeconds, long samplesLeft) throws IOException {
        ByteBuffer record = ByteBuffer.allocate(2 * leadCount * perRecord + ANNOTATION_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN);
        for (int i = 0; i < perRecord; i++) {
            for (int lead = 0; lead < leadCount; lead++) {
                record.putShort(
                        2 * (lead * perRecord + i),
                        ranges.get(lead).digital(i < samplesLeft ? spool.next() : Float.NaN));
            }
        }
        String timekeeping = "+" + onsetSeconds.stripTrailingZeros().toPlainString() + "\24\24";
        return record.put(2 * leadCount * perRecord, timekeeping.getBytes(StandardCharsets.US_ASCII))
                .array();
    }

    private String header(long records) {
        return field("0", 8)
                + field("X X X X", 80)
                + field("Startdate X X X Isoline", 80)
                + "01.01.85" // What EDF+ prescribes for a date that is unknown.
                + "00.00.00"
                + field(256 * (leadCount + 2), 8)
                + field(spool.hasHoles() ? "EDF+D" : "EDF+C", 44)
                + field(records, 8)
                + field(recordSeconds.stripTrailingZeros().toPlainString(), 8)
                + field(leadCount + 1, 4)
                + fields(this::label, "EDF Annotations", 16)
                + fields(lead -> EdfFile.OWN_NOTE + spool.endSample(), "", 80)
                + fields(
                        lead -> !spool.signal.calibrated() ? "adu" : ranges.get(lead).microvolts == 1 ? "uV" : "mV",
                        "",
                        8)
                + fields(lead -> ranges.get(lead).min, -1, 8)
                + fields(lead -> ranges.get(lead).max, 1, 8)
                + fields(lead -> MISSING, MISSING, 8)
                + fields(lead -> Short.MAX_VALUE, Short.MAX_VALUE, 8)
                + fields(lead -> "", "", 80)
                + fields(lead -> perRecord, ANNOTATION_BYTES / 2, 8)
                + fields(lead -> "", "", 32);
    }

    /** EDF+ puts the kind of signal before a lead's name. */
    private String label(int lead) {
        String name = spool.asciiName(lead);
        return LeadNames.standard(name).isPresent() ? "ECG " + name : name;
    }

    private String fields(IntFunction<Object> ofLead, Object ofAnnotations, int width) {
        return IntStream.range(0, leadCount)
                        .mapToObj(lead -> field(ofLead.apply(lead), width))
                        .collect(Collectors.joining())
                + field(ofAnnotations, width);
    }

    private static String field(Object value, int width) {
        return (value + " ".repeat(width)).substring(0, width);
    }
}
