package org.isoline.dsp.leads;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LeadChoiceTest {
    private static List<Integer> best(int most, LeadQuality... leads) {
        return LeadChoice.best(List.of(leads), most, lead -> lead).stream()
                .map(LeadQuality::lead)
                .toList();
    }

    private static Repeatability after(int beats, double likeness) {
        Repeatability history = new Repeatability();
        IntStream.range(0, beats).forEach(beat -> history.add(likeness));
        return history;
    }

    @Test
    void amongCleanLeadsTheLargestWin() {
        assertThat(best(2, LeadQuality.of(0, 300, 10), LeadQuality.of(1, 900, 100), LeadQuality.of(2, 600, 1)))
                .containsExactly(1, 2);
    }

    @Test
    void aSmallCleanLeadBeatsALargeOneThatIsNoisyOrDoesNotRepeat() {
        LeadQuality small = LeadQuality.of(0, 200, 10).with(after(10, 0.98), 0.98);

        assertThat(best(1, LeadQuality.of(1, 1000, 800).with(after(10, 0.98), 0.98), small))
                .containsExactly(0);
        assertThat(best(1, LeadQuality.of(1, 1000, 10).with(after(10, 0.6), 0.6), small))
                .containsExactly(0);
    }

    @ParameterizedTest
    @CsvSource({"400, 1, 0", "200, 1, 1", "200, 0, 0", "100, 0, 1"})
    void aMarkTakesTheFirstLeadThatIsGoodEnoughAndIsSlowToLeaveIt(double firstUv, int current, int chosen) {
        List<LeadQuality> leads = List.of(LeadQuality.of(0, firstUv, 1), LeadQuality.of(1, 1000, 1));

        assertThat(LeadChoice.steady(leads, current, lead -> lead)).isEqualTo(chosen);
    }
}
