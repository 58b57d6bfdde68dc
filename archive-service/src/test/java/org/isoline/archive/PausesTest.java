package org.isoline.archive;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PausesTest {
    private static final long MS = 1_000_000;

    private long now;
    private final Pauses pauses = new Pauses(() -> now, nanos -> now += nanos);

    @ParameterizedTest
    @CsvSource({"5000, 9, 9", "5000, 1000, 4000", "600, 1000, 1600", "0, 1000, 1000"})
    void aCommitWorksAQuarterOfTheTimeUntilItsPausesAreUsedUp(long allowedMs, int workMs, long expectedMs) {
        pauses.allow(Duration.ofMillis(allowedMs));
        for (int step = 0; step < workMs; step++) {
            now += MS;
            pauses.run();
        }

        assertThat(now / MS).isEqualTo(expectedMs);
    }
}
