package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.PriorityQueue;
import org.isoline.dsp.Beat;
import org.isoline.dsp.BeatClass;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationWriter;

/** The marks of each beat as WFDB annotations, {@code ( p ) ( N ) t )} with its class for N, as in the QT Database. */
final class WfdbMarks implements RecordWriter<Beat> {
    // WFDB's num field says which wave a border belongs to.
    private static final int OF_P = 0;
    private static final int OF_QRS = 1;
    private static final int OF_T = 2;
    /** No P wave begins this long before its R, so older marks are in their final order. */
    private static final double SETTLED_SECONDS = 2;

    private final AnnotationWriter out;
    private final double rateHz;

    private final PriorityQueue<Mark> waiting =
            new PriorityQueue<>(Comparator.comparingLong(Mark::sample).thenComparingLong(Mark::order));
    private long marks;

    private record Mark(long sample, long order, char symbol, int wave) {}

    WfdbMarks(Path file, double rateHz) {
        this.out = new AnnotationWriter(file, rateHz);
        this.rateHz = rateHz;
    }

    @Override
    public void write(Beat beat) {
        beat.tEnd().pWave().ifPresent(wave -> {
            add(wave.onsetSample(), '(', OF_P);
            add(wave.peakSample(), 'p', 0);
            add(wave.endSample(), ')', OF_P);
        });
        beat.tEnd().qrsOnsetSample().ifPresent(sample -> add(sample, '(', OF_QRS));
        add(beat.rSample(), symbol(beat.tEnd().beatClass()), 0);
        beat.tEnd().qrsEndSample().ifPresent(sample -> add(sample, ')', OF_QRS));
        beat.tEnd().found().ifPresent(wave -> {
            add(wave.tPeakSample(), 't', 0);
            add(wave.tEndSample(), ')', OF_T);
        });
        writeUpTo(beat.rSample() - (long) (SETTLED_SECONDS * rateHz));
    }

    private static char symbol(BeatClass beatClass) {
        return switch (beatClass) {
            case N -> 'N';
            case S -> 'S';
            case V -> 'V';
            case F -> 'F';
            case P -> '/';
            case Q -> 'Q';
        };
    }

    private void add(long sample, char symbol, int wave) {
        waiting.add(new Mark(sample, marks++, symbol, wave));
    }

    private void writeUpTo(long sample) {
        while (!waiting.isEmpty() && waiting.element().sample <= sample) {
            Mark mark = waiting.remove();
            out.write(new Annotation(mark.sample, mark.symbol), mark.wave);
        }
    }

    @Override
    public void close() {
        try (out) {

            writeUpTo(Long.MAX_VALUE);
        }
    }
}
