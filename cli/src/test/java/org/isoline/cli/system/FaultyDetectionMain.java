package org.isoline.cli.system;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.function.BiPredicate;
import org.isoline.detection.DetectionService;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.isoline.streaming.host.StageDefinition;
import org.isoline.streaming.host.StageHost;

/** The detection service with a bug: its stage throws, a few seconds in, on recordings of one odd rate. */
public final class FaultyDetectionMain {
    static final double ODD_RATE_HZ = 333;

    private FaultyDetectionMain() {}

    public static void main(String[] args) {
        StageDefinition faulty = failingOn(
                (plan, chunk) -> plan.layout().rateHz() == ODD_RATE_HZ && chunk.endSample() > 5 * ODD_RATE_HZ);
        throw new StageHost(faulty, Cluster.connect(Settings.fromEnvironment()), new SimpleMeterRegistry())
                .death()
                .join();
    }

    static StageDefinition failingOn(BiPredicate<Plan, Chunk> bad) {
        StageDefinition real = DetectionService.STAGE;
        return new StageDefinition(
                real.name(),
                real.input(),
                settings -> plan -> {
                    Stage stage = real.stages().apply(settings).apply(plan);
                    return new Stage() {
                        @Override
                        public void push(Chunk chunk, Output out) {
                            stage.push(chunk, out);
                            if (bad.test(plan, chunk)) {
                                throw new IllegalStateException("a planted bug");
                            }
                        }

                        @Override
                        public void finish(Output out) {
                            stage.finish(out);
                        }

                        @Override
                        public void persist(State state) {
                            stage.persist(state);
                        }
                    };
                },
                real.output(),
                real.eventTopics());
    }
}
