package org.isoline.formats.check;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Decimals;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.formats.Unit;

/** Passes a recording on unchanged, and warns at its end if its length or its values are not those of an ECG. */
public final class CheckedReader implements SignalReader {
    private static final double SHORTEST_SECONDS = 2;
    /** An ECG spans 0.1 to 10 mV, so one that is read 1,000 times too small or too large lies beyond these. */
    private static final double SMALLEST_RANGE_UV = 15;

    private static final double LARGEST_RANGE_UV = 40_000;
    private static final double USUAL_RANGE_UV = 1000;

    private final SignalReader reader;
    private final Consumer<String> warnings;
    private final List<LeadSizes> leads;
    private long samples;
    private boolean judged;

    public CheckedReader(SignalReader reader, Consumer<String> warnings) {
        this.reader = reader;
        this.warnings = warnings;
        this.leads = reader.info().leads().stream()
                .map(lead -> new LeadSizes(reader.info().rateHz()))
                .toList();
    }

    @Override
    public SignalInfo info() {
        return reader.info();
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        Optional<Chunk> chunk = reader.read(maxSamples);
        if (chunk.isPresent()) {
            samples += chunk.get().length();
            for (int lead = 0; lead < leads.size(); lead++) {
                leads.get(lead).add(chunk.get().firstSample(), chunk.get().microvolts()[lead]);
            }
        } else if (!judged) {
            judged = true;
            leads.forEach(LeadSizes::finish);
            judge();
        }
        return chunk;
    }

    private void judge() {
        if (samples < SHORTEST_SECONDS * info().rateHz()) {
            warnings.accept("has only " + samples + (samples == 1 ? " sample" : " samples") + ", which is under 2 s at "
                    + Decimals.plain(info().rateHz())
                    + " Hz; check that it has one row for each sample, and if the rate is wrong, pass --rate HZ");
            return;
        }
        String flat = named(lead -> lead.typicalRange() == 0);
        if (!flat.isEmpty()) {
            warnings.accept(
                    "has no signal in " + flat + ", only one value or none; choose other channels with --leads");
        }
        if (info().calibrated()) {
            judgeSize("small", lead -> lead.typicalRange() > 0 && lead.typicalRange() < SMALLEST_RANGE_UV);
            judgeSize("large", lead -> lead.typicalRange() > LARGEST_RANGE_UV);
        }
        leads.stream()
                .filter(lead -> lead.wildSamples() > 0)
                .findFirst()
                .ifPresent(
                        first -> warnings.accept(
                                "has single samples far outside the signal in "
                                        + named(lead -> lead.wildSamples() > 0) + ", such as sample "
                                        + first.wildestSample()
                                        + "; a count, a marker or a code for a missing value may have been read as a sample, so write NaN in its place"));
    }

    private void judgeSize(String fault, Predicate<LeadSizes> wrong) {
        double[] ranges = leads.stream()
                .filter(wrong)
                .mapToDouble(LeadSizes::typicalRange)
                .sorted()
                .toArray();
        if (ranges.length == 0) {
            return;
        }
        double range = ranges[ranges.length / 2];
        String spans = "about "
                + new BigDecimal(range / 1000, new MathContext(2))
                        .stripTrailingZeros()
                        .toPlainString() + " mV";
        if (leads.stream().anyMatch(lead -> lead.typicalRange() > 0 && !wrong.test(lead))) {
            warnings.accept(
                    "spans " + spans + " in " + named(wrong) + ", which is too " + fault
                            + " for an ECG; an electrode may be off, or the unit wrong, so choose the other leads with --leads");
            return;
        }
        long factor = Math.round(StrictMath.pow(
                1000, Math.max(1, Math.abs(Math.rint(StrictMath.log10(USUAL_RANGE_UV / range) / 3)))));
        double wanted = reader.storedUnit().microvolts() * (range < USUAL_RANGE_UV ? factor : 1.0 / factor);
        String cure = Stream.of(Unit.MICROVOLT, Unit.MILLIVOLT, Unit.VOLT, Unit.NANOVOLT)
                .filter(unit -> Math.abs(unit.microvolts() / wanted - 1) < 0.01)
                .map(unit -> "if they are in " + unit.symbol() + " and not in "
                        + reader.storedUnit().symbol() + ", pass --unit " + unit.symbol())
                .findFirst()
                .orElse("check their scale, and pass --unit");
        warnings.accept("its values span " + spans + ", some " + factor + " times too " + fault + " for an ECG; " + cure
                + (range < USUAL_RANGE_UV ? "" : ", or --unit counts if they are raw or amplified"));
    }

    private String named(Predicate<LeadSizes> test) {
        return IntStream.range(0, leads.size())
                .filter(lead -> test.test(leads.get(lead)))
                .mapToObj(info().leads()::get)
                .collect(Collectors.joining(", "));
    }

    @Override
    public void close() {
        reader.close();
    }
}
