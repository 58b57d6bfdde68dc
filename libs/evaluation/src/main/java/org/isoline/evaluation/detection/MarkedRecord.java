package org.isoline.evaluation.detection;

import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.annotation.Annotation;

/** One record, with the labels that people gave it and the beats that a pipeline found in it. */
public record MarkedRecord(String name, double rateHz, List<Annotation> labels, List<Beat> beats) {

    /** Streams a signal through a pipeline in this thread. */
    public static MarkedRecord of(String name, WholeSignal signal, List<Annotation> labels, PipelineSpec spec) {
        BeatCollector collector = new BeatCollector();
        signal.stream(spec, collector);
        return new MarkedRecord(name, signal.rateHz(), labels, collector.beats());
    }
}
