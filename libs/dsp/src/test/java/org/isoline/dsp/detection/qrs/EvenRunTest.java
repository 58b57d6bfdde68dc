package org.isoline.dsp.detection.qrs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class EvenRunTest {
    @Test
    void theFifthCleanCandidateInStepMakesARunAndDirtyOnesBetweenDoNotBreakIt() {
        EvenRun run = new EvenRun(800);
        List<Boolean> answers = new ArrayList<>();
        for (long sample : new long[] {150, 600, 1040, 1430, 1840, 2250}) {
            answers.add(run.add(sample, 0.3));
            assertThat(run.add(sample + 75, 0.1)).isFalse();
        }
        assertThat(answers).containsExactly(false, false, false, false, true, true);
    }

    @Test
    void unevenOrSlowCandidatesMakeNoRun() {
        EvenRun uneven = new EvenRun(800);
        EvenRun slow = new EvenRun(800);
        assertThat(LongStream.range(0, 20).filter(i -> uneven.add(400 * i + 50 * (i % 2), 1) || slow.add(900 * i, 1)))
                .isEmpty();
    }
}
