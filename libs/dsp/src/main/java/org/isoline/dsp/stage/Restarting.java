package org.isoline.dsp.stage;

import java.util.function.LongFunction;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.BedChange;
import org.jspecify.annotations.Nullable;

/** Finishes a stage where the index jumps, and starts a fresh one after the hole. */
public final class Restarting implements Stage {
    private final LongFunction<Stage> startAt;
    private final Stateful kept;
    private @Nullable Stage stage;
    private long firstSample;
    private long nextSample;

    public Restarting(LongFunction<Stage> startAt) {
        this(startAt, state -> {});
    }

    /** {@code kept} is what lasts for the whole recording, across its holes. */
    public Restarting(LongFunction<Stage> startAt, Stateful kept) {
        this.startAt = startAt;
        this.kept = kept;
    }

    @Override
    public void push(Chunk chunk, Output out) {
        if (chunk.length() == 0) {
            return;
        }
        if (chunk.firstSample() != nextSample) {
            finish(out);
        }
        if (stage == null) {
            firstSample = chunk.firstSample();
            stage = startAt.apply(firstSample);
        }
        nextSample = chunk.endSample();
        stage.push(chunk, out);
    }

    /** A new patient gets a fresh stage, from the next sample on. */
    @Override
    public void change(BedChange change, Output out) {
        if (change.newPatient()) {
            finish(out);
        }
    }

    @Override
    public void finish(Output out) {
        if (stage != null) {
            stage.finish(out);
            stage = null;
        }
    }

    @Override
    public void persist(State state) {
        if (state.version(2) >= 2) {
            kept.persist(state);
        }
        firstSample = state.number(firstSample);
        nextSample = state.number(nextSample);
        if (state.flag(stage != null)) {
            if (stage == null) {
                stage = startAt.apply(firstSample);
            }
            stage.persist(state);
        }
    }
}
