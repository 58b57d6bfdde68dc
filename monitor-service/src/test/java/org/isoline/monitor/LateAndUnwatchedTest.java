package org.isoline.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.monitor.FedWard.ramp;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.apache.kafka.common.TopicPartition;
import org.isoline.dsp.Rhythm;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.schemas.Topics;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.Test;

/** A bed whose alerts cannot be trusted must not look calm. */
class LateAndUnwatchedTest {
    private static final Recording BED = FedWard.recording("bed");

    private final FedWard fed = new FedWard();
    private long second;

    /** The device sends in real time. The filters lag 2 s, and the vitals so many seconds. */
    private void live(int seconds, int vitalsLag) {
        for (int i = 0; i < seconds; i++) {
            fed.now = fed.now.plusSeconds(1);
            fed.send(SignalTopic.RAW, BED, ramp(100 * second, 100 * ++second));
            if (second > 2) {
                fed.play(BED, 100 * (second - 3), 100 * (second - 2));
            }
            if (second > vitalsLag) {
                OptionalDouble known = OptionalDouble.of(60);
                fed.emit(
                        BED,
                        Event.of(new Vitals(
                                100 * (second - vitalsLag),
                                known,
                                known,
                                known,
                                known,
                                Rhythm.SINUS,
                                known,
                                List.of())));
            }
        }
    }

    @Test
    void aBedIsLateWhileItsVitalsLagMoreThanTheStagesHoldBack() {
        live(30, 5);
        assertThat(fed.summary("bed").lateSeconds()).isNull();

        // 28 s, less about 2 s for the filters, 5.5 s for detection, and the chunk under way.
        live(60, 28);
        assertThat(fed.summary("bed").lateSeconds()).isEqualTo(20);
        assertThat(fed.summary("bed").heartRateBpm()).isNull();

        live(1, 5);
        assertThat(fed.summary("bed").lateSeconds()).isNull();
    }

    @Test
    void neitherAStrayChunkNorADeviceThatStopsMakesABedLate() {
        live(20, 5);
        fed.send(SignalTopic.RAW, BED, ramp(1_000_000, 1_000_100));
        live(20, 5);
        fed.now = fed.now.plusSeconds(60);

        assertThat(fed.summary("bed")).extracting("state", "lateSeconds").containsExactly(BedSummary.State.STALE, null);
    }

    @Test
    void aBedIsUnwatchedFromAFailureOfDetectionUntilItsNextVitals() {
        live(20, 5);
        fed.take(Topics.VITALS, EventTopic.VITALS.marker(BED, 1500, Optional.of("a bug")));
        assertThat(fed.summary("bed")).extracting("unwatched", "heartRateBpm").containsExactly("a bug", null);

        live(15, Integer.MAX_VALUE);
        assertThat(fed.summary("bed")).extracting("unwatched", "lateSeconds").containsExactly("a bug", null);

        live(1, 5);
        assertThat(fed.summary("bed")).extracting("unwatched", "heartRateBpm").containsExactly(null, 60);
    }

    @Test
    void aBedIsUnwatchedAfterAFailureOfTheFilters() {
        live(20, 5);
        fed.send(SignalTopic.FILTERED, Envelope.marker(BED, 1800, Optional.of("a bug")));

        assertThat(fed.summary("bed").unwatched()).isEqualTo("a bug");
    }

    @Test
    void aSlowBrokerClockIsBelievedOnlyUntilThePartitionHasBeenReadToItsEnd() {
        ArrivalClock clock = new ArrivalClock();
        TopicPartition partition = new TopicPartition("ecg.raw", 0);
        assertThat(clock.arrivalMs(partition, 40_000)).isEqualTo(40_000);

        clock.readToEnd(partition, 100_000);
        assertThat(clock.arrivalMs(partition, 40_250)).isEqualTo(100_000);
        assertThat(clock.arrivalMs(partition, 130_000)).isEqualTo(130_000);
    }
}
