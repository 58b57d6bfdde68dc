package org.isoline.dsp.stage;

import java.util.function.Consumer;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.order.Arrival;
import org.isoline.dsp.order.Sequencer;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The three stages joined directly, where the services have topics between them. */
public final class StageChain implements Sequencer.Sink, Stateful {
    private final Pipeline.Listener listener;
    private final Stage filtering;
    private final Stage detection;
    private final Stage averaging;
    private final Output filtered;
    private final Output annotated;
    private final Output averaged;

    public StageChain(Plan plan, Pipeline.Listener listener) {
        plan.check();
        this.listener = listener;
        filtering = plan.filtering();
        detection = plan.detection();
        averaging = plan.averaging();
        averaged = new Forward(listener, listener::averaged);
        annotated = new Forward(listener, chunk -> averaging.push(chunk, averaged));
        filtered = chunk -> {
            listener.filtered(chunk);
            detection.push(chunk, annotated);
        };
    }

    @Override
    public void ordered(Chunk chunk) {
        filtering.push(chunk, filtered);
    }

    @Override
    public void rejected(Arrival arrival, Sequencer.Refusal refusal) {
        listener.rejected(arrival.chunk(), refusal.description());
    }

    @Override
    public void end() {
        filtering.finish(filtered);
        detection.finish(annotated);
        averaging.finish(averaged);
    }

    @Override
    public void persist(State state) {
        state.parts(filtering, detection, averaging);
    }

    private record Forward(Pipeline.Listener listener, Consumer<Chunk> next) implements Output {
        @Override
        public void samples(Chunk chunk) {
            next.accept(chunk);
        }

        @Override
        public void rWave(RWave rWave) {
            listener.rWave(rWave);
        }

        @Override
        public void tEnd(TEnd tEnd) {
            listener.tEnd(tEnd);
        }

        @Override
        public void template(Template template) {
            listener.template(template);
        }
    }
}
