package org.isoline.monitor;

import java.time.Duration;

/**
 * How well the monitor itself keeps up with Kafka.
 *
 * @param backlogSeconds the age of the oldest records that it has yet to read, or 0 if that does not matter
 */
record FeedStatus(boolean brokerAnswers, long backlogSeconds) {
    static final FeedStatus IN_TIME = new FeedStatus(true, 0);
    static final FeedStatus NO_BROKER = new FeedStatus(false, 0);

    private static final Duration TOLERATED = Duration.ofSeconds(5);

    static FeedStatus withBacklog(Duration age) {
        return age.compareTo(TOLERATED) > 0 ? new FeedStatus(true, age.toSeconds()) : IN_TIME;
    }
}
