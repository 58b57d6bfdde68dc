package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.streams.errors.StreamsException;
import org.junit.jupiter.api.Test;

class ThreadRecoveryTest {
    private final ThreadRecovery recovery = new ThreadRecovery();

    @Test
    void aFencedInstanceRejoinsHoweverItIsTold() {
        assertThat(List.of(
                        new InvalidTxnStateException(""),
                        new InvalidPidMappingException(""),
                        new IllegalStateException(),
                        new KafkaException()))
                .allMatch(error -> recovery.replaces(new StreamsException(error), Instant.EPOCH));
    }

    @Test
    void whatANewThreadCannotMendEndsTheService() {
        assertThat(List.of(
                        new TopicAuthorizationException(""), new FencedInstanceIdException(""), new OutOfMemoryError()))
                .noneMatch(error -> recovery.replaces(new StreamsException(new KafkaException(error)), Instant.EPOCH));
    }

    @Test
    void anErrorThatKeepsComingEndsItTooButOneAMinuteDoesNot() {
        assertThat(IntStream.range(0, 100))
                .allMatch(minute -> recovery.replaces(new KafkaException(), Instant.ofEpochSecond(60L * minute)));
        assertThat(IntStream.range(0, 20))
                .anyMatch(second -> !recovery.replaces(new KafkaException(), Instant.ofEpochSecond(10_000L + second)));
    }
}
