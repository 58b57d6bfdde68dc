package org.isoline.dsp.qrs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;
import org.junit.jupiter.api.Test;

class RegularRunTest {
    private static final Layout LAYOUT = new Layout(500, 1, Mains.AUTO);

    @Test
    void theFifthCleanCandidateInStepMakesARunAndDirtyOnesBetweenDoNotBreakIt() {
        RegularRun run = new RegularRun(LAYOUT);
        List<Boolean> answers = new ArrayList<>();
        for (long sample : new long[] {150, 600, 1040, 1430, 1840, 2250}) {
            answers.add(run.add(sample, 0.3));
            assertThat(run.add(sample + 75, 0.1)).isFalse();
        }
        assertThat(answers).containsExactly(false, false, false, false, true, true);
    }

    @Test
    void unevenOrSlowCandidatesMakeNoRun() {
        RegularRun uneven = new RegularRun(LAYOUT);
        RegularRun slow = new RegularRun(LAYOUT);
        assertThat(LongStream.range(0, 20).filter(i -> uneven.add(400 * i + 50 * (i % 2), 1) || slow.add(900 * i, 1)))
                .isEmpty();
    }
}
