package org.isoline.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Tag("scalar")
class AllocationTest {
    private static final int SECONDS = 40;
    // The many buffers of weighted averaging and of the Wiener filters take longer to reach their sizes.
    private static final int WEIGHTED_SECONDS = 160;
    // Filtering and detection each hand on a float. Averaging does too, and keeps a float of each beat and of each
    // template. One more double for each sample, anywhere, would pass these bounds.
    private static final int MOST_BYTES = 12;
    private static final int MOST_BYTES_WITH_AVERAGING = 23;

    @ParameterizedTest
    @MethodSource("org.isoline.dsp.Variants#all")
    void aMethodAllocatesNothingForEachSample(String spec) {
        boolean averages = !Step.NONE.equals(Results.spec(spec).settings().get("averaging"));
        boolean weighted =
                String.valueOf(Results.spec(spec).settings().get("averaging")).startsWith("weighted");
        assertThat(bytesASample(
                        weighted ? WEIGHTED_SECONDS : spec.contains("wiener") ? 2 * SECONDS : SECONDS,
                        rateHz -> Results.chain(new Plan(Results.spec(spec), rateHz, 1), new Pipeline.Listener() {})
                                ::ordered))
                .isLessThan(averages ? MOST_BYTES_WITH_AVERAGING : MOST_BYTES);
    }

    @Test
    void alertsAllocateNothingForEachSample() {
        assertThat(bytesASample(SECONDS, rateHz -> {
                    Stage stage = new Plan(Results.spec("profile=monitor"), rateHz, 1).detection(AlertLimits.DEFAULT);
                    Output ignored = Output.of(annotated -> {}, event -> {});
                    return chunk -> stage.push(chunk, ignored);
                }))
                .isLessThan(MOST_BYTES);
    }

    /** What beats and chunks cost is the same at any rate, so the difference between two rates is what samples cost. */
    private static double bytesASample(int seconds, IntFunction<Consumer<Chunk>> atRate) {
        return (allocated(atRate.apply(1250), 1250, seconds) - allocated(atRate.apply(250), 250, seconds))
                / (1000.0 * seconds / 2);
    }

    /** The bytes of the second half of a recording, when the buffers have grown. */
    private static long allocated(Consumer<Chunk> chain, int rateHz, int seconds) {
        Chunk whole = new Chunk(
                0,
                new Patient(1)
                        .rateHz(rateHz)
                        .leads(1)
                        .humUv(20, 50)
                        .muscleUv(10)
                        .simulate()
                        .next(seconds * rateHz));
        List<Chunk> chunks = LongStream.range(0, seconds)
                .mapToObj(second -> whole.slice(second * rateHz, (second + 1) * rateHz))
                .toList();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        chunks.subList(0, seconds / 2).forEach(chain);
        long before = threads.getCurrentThreadAllocatedBytes();
        chunks.subList(seconds / 2, seconds).forEach(chain);
        return threads.getCurrentThreadAllocatedBytes() - before;
    }
}
