package org.isoline.evaluation.filter;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.WholeSignal;

/** A pipeline under test, with the name of its row. It runs without detection, which no filter's score needs. */
record Candidate(String name, PipelineSpec spec) {
    Candidate {
        spec = spec.with("qrs", Step.NONE).with("t-end", Step.NONE).with("averaging", Step.NONE);
    }

    /** One method of one step, alone. */
    static Candidate of(String step, String method) {
        return new Candidate(method, PipelineSpec.profile("none").with(step, method));
    }

    /** These methods of a step or, if none is given, all of them and then the extra ones. */
    static List<Candidate> of(String step, List<String> methods, String... extra) {
        Stream<String> all =
                Stream.concat(Catalogue.step(step).methods().stream().map(Method::name), Stream.of(extra));
        return (methods.isEmpty() ? all : methods.stream())
                .map(method -> of(step, method))
                .toList();
    }

    Candidate withMains(int mainsHz) {
        return new Candidate(name, spec.with("mains", Integer.toString(mainsHz)));
    }

    float[] filter(float[] signal, double rateHz) {
        return WholeSignal.oneLead(rateHz, signal).through(spec).microvolts()[0];
    }

    double delaySeconds() {
        return new Plan(spec, Ludb.RATE_HZ, 1).filterDelaySeconds();
    }

    /** A row of a table: the name, the delay and these figures. */
    List<Object> row(DoubleStream figures) {
        return Stream.<Object>concat(Stream.of(name, delaySeconds()), figures.boxed())
                .toList();
    }

    /** A table for such rows. */
    static ScoreTable table(String title, Stream<String> columns) {
        return new ScoreTable(
                title, 2, Stream.concat(Stream.of("method", "delay s"), columns).toList());
    }
}
