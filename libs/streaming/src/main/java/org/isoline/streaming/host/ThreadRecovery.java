package org.isoline.streaming.host;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.FencedInstanceIdException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.streams.errors.MissingSourceTopicException;

/**
 * Decides whether a stream thread that has died is replaced. Kafka tells a fenced instance so in many ways, of which
 * Streams knows only some. So this lists the errors that a new thread cannot mend, and takes all others as passing.
 */
final class ThreadRecovery {
    private static final int MOST_REPLACEMENTS = 10;
    private static final Duration WITHIN = Duration.ofMinutes(2);
    private static final List<Class<? extends Throwable>> LASTING = List.of(
            Error.class,
            AuthenticationException.class,
            AuthorizationException.class,
            ConfigException.class,
            MissingSourceTopicException.class,
            RecordTooLargeException.class,
            UnsupportedVersionException.class,
            // Another instance has this one's instance-id. If both rejoined, they would evict each other for ever.
            FencedInstanceIdException.class);

    private final Deque<Instant> replacedAt = new ArrayDeque<>();

    synchronized boolean replaces(Throwable error, Instant now) {
        if (Stream.iterate(error, Objects::nonNull, Throwable::getCause)
                .anyMatch(cause -> LASTING.stream().anyMatch(type -> type.isInstance(cause)))) {
            return false;
        }
        replacedAt.removeIf(then -> then.isBefore(now.minus(WITHIN)));
        replacedAt.add(now);
        return replacedAt.size() <= MOST_REPLACEMENTS;
    }
}
