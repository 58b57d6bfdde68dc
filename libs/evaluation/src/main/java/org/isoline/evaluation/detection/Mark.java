package org.isoline.evaluation.detection;

import java.util.List;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.isoline.dsp.PWave;
import org.isoline.dsp.TEnd;
import org.isoline.formats.annotation.Annotation;

/** A point of a wave. Among the labels, an onset is a {@code (} straight before its peak, and an end a {@code )} after. */
public enum Mark {
    P_ONSET("P onset", label -> label.symbol() == 'p', -1, ofP(PWave::onsetSample)),
    P_PEAK("P peak", label -> label.symbol() == 'p', 0, ofP(PWave::peakSample)),
    P_END("P end", label -> label.symbol() == 'p', 1, ofP(PWave::endSample)),
    QRS_ONSET("QRS onset", Annotation::isBeat, -1, TEnd::qrsOnsetSample),
    QRS_END("QRS end", Annotation::isBeat, 1, TEnd::qrsEndSample),
    T_END(
            "T end",
            label -> label.symbol() == 't',
            1,
            marks -> marks.found().stream().mapToLong(TEnd.Found::tEndSample).findFirst());

    private final String label;
    private final int side;

    @SuppressWarnings("ImmutableEnumChecker") // The functions have no state.
    private final Predicate<Annotation> isPeak;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Function<TEnd, OptionalLong> ours;

    Mark(String label, Predicate<Annotation> isPeak, int side, Function<TEnd, OptionalLong> ours) {
        this.label = label;
        this.isPeak = isPeak;
        this.side = side;
        this.ours = ours;
    }

    private static Function<TEnd, OptionalLong> ofP(ToLongFunction<PWave> point) {
        return marks -> marks.pWave().stream().mapToLong(point).findFirst();
    }

    public String label() {
        return label;
    }

    long[] labelled(List<Annotation> labels) {
        return IntStream.range(Math.max(0, -side), labels.size() - Math.max(0, side))
                .filter(i -> isPeak.test(labels.get(i)))
                .mapToObj(i -> labels.get(i + side))
                .filter(border -> side == 0 || border.symbol() == (side < 0 ? '(' : ')'))
                .mapToLong(Annotation::sample)
                .toArray();
    }

    OptionalLong of(TEnd marks) {
        return ours.apply(marks);
    }
}
