package org.isoline.dsp.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.stage.ChunkQueue;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Resumption;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.Codecs;
import org.isoline.dsp.state.Durable;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.BedChange;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.LimitsInForce;

/**
 * The filters of one recording, which an operator may change. The new ones run beside the old for some seconds, until they
 * have settled, and the output then fades over to them, so that it has no step. An event marks where they have taken over.
 */
final class ChangeableFilters implements Stage {
    private static final String AWAITED = "pipelines";
    private static final double SETTLING_SECONDS = 5;
    private static final double FADE_SECONDS = 1;

    private final Function<String, Stage> stages;
    private final int settling;
    private final int fade;
    /** The filters that run, and then those that are to take over. */
    private final List<Leg> legs = new ArrayList<>();

    private long nextSample = -1;

    /** The filters of one pipeline, and their output that has yet to be handed on. */
    private static final class Leg implements Output {
        final BedChange start;
        final Stage stage;
        final ChunkQueue held = new ChunkQueue();

        Leg(BedChange start, Stage stage) {
            this.start = start;
            this.stage = stage;
        }

        @Override
        public void samples(Chunk chunk) {
            held.add(chunk);
        }

        @Override
        public void emit(Event event) {
            throw new IllegalStateException("a filter has no events");
        }
    }

    /** {@code stages} builds the filters of a pipeline. */
    ChangeableFilters(String pipeline, Function<String, Stage> stages, Layout layout) {
        this.stages = stages;
        settling = layout.samples(SETTLING_SECONDS);
        fade = layout.samples(FADE_SECONDS);
        legs.add(leg(BedChange.ofPipeline(-fade, pipeline)));
    }

    private Leg leg(BedChange start) {
        return new Leg(start, stages.apply(start.pipeline().orElseThrow()));
    }

    @Override
    public void change(BedChange change, Output out) {
        long earliest = Math.max(
                nextSample < 0 ? 0 : nextSample + settling,
                legs.get(legs.size() - 1).start.atSample() + fade);
        change.pipeline()
                .ifPresent(pipeline ->
                        legs.add(leg(BedChange.ofPipeline(Math.max(earliest, change.atSample()), pipeline))));
    }

    @Override
    public void push(Chunk chunk, Output out) {
        nextSample = chunk.endSample();
        if (legs.size() == 1) {
            legs.get(0).stage.push(chunk, out);
            return;
        }
        for (int i = 0; i < legs.size(); i++) {
            Leg leg = legs.get(i);
            long from = i == 0 ? chunk.firstSample() : Math.max(chunk.firstSample(), leg.start.atSample() - settling);
            if (from < chunk.endSample()) {
                leg.stage.push(chunk.slice(from, chunk.endSample()), leg);
            }
        }
        release(out);
    }

    @Override
    public void finish(Output out) {
        legs.forEach(leg -> leg.stage.finish(leg));
        release(out);
    }

    private void release(Output out) {
        while (!legs.get(0).held.isEmpty()) {
            Leg running = legs.get(0);
            Optional<Chunk> ready = legs.size() == 1 ? Optional.of(running.held.first()) : handOver(out);
            if (ready.isPresent()) {
                out.samples(ready.get());
                running.held.cutAt(ready.get().endSample());
            } else if (legs.get(0).equals(running)) {
                return;
            }
        }
    }

    /** The next samples of the running filters, unless they must wait for the new ones or have been replaced by them. */
    private Optional<Chunk> handOver(Output out) {
        Chunk old = legs.get(0).held.first();
        Leg next = legs.get(1);
        long at = next.start.atSample();
        next.held.cutAt(old.firstSample());
        if (old.firstSample() < at - fade) {
            return Optional.of(old.slice(old.firstSample(), Math.min(old.endSample(), at - fade)));
        }
        // It waits for the new filters' first samples too, or a longer delay of theirs would let those of the fade
        // through.
        if (next.held.isEmpty()) {
            return Optional.empty();
        }
        if (old.firstSample() >= at) {
            legs.remove(0);
            out.emit(Event.of(LimitsInForce.ofPipeline(at, next.start.pipeline().orElseThrow())));
            return Optional.empty();
        }
        Chunk fresh = next.held.first();
        return Optional.of(faded(
                old.slice(old.firstSample(), Math.min(at, Math.min(old.endSample(), fresh.endSample()))), fresh, at));
    }

    /** Both chunks start at one sample, since both filters have had the same input. */
    private Chunk faded(Chunk old, Chunk fresh, long at) {
        float[][] mixed = new float[old.microvolts().length][old.length()];
        for (int lead = 0; lead < mixed.length; lead++) {
            for (int i = 0; i < old.length(); i++) {
                double oldShare = (double) (at - old.firstSample() - i) / fade;
                mixed[lead][i] =
                        (float) (oldShare * old.microvolts()[lead][i] + (1 - oldShare) * fresh.microvolts()[lead][i]);
            }
        }
        return new Chunk(old.firstSample(), mixed, List.of(), old.pacingSamples(), old.scale());
    }

    @Override
    public void keep(Durable durable) {
        List<BedChange> awaited = legs.stream().skip(1).map(leg -> leg.start).toList();
        durable.put(AWAITED, state -> state.each(awaited, Codecs::pipelineChange));
    }

    @Override
    public void resume(Resumption resumption) {
        List<BedChange> awaited = new ArrayList<>();
        resumption.kept().load(AWAITED, state -> state.each(awaited, Codecs::pipelineChange));
        awaited.forEach(start -> legs.add(leg(start)));
    }

    @Override
    public void persist(State state) {
        nextSample = state.number(nextSample);
        state.each(legs, (s, known) -> {
            BedChange start = Codecs.pipelineChange(s, known == null ? null : known.start);
            Leg leg = known == null ? leg(start) : known;
            leg.stage.persist(s);
            leg.held.persist(s);
            return leg;
        });
    }
}
