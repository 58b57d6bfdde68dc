package org.isoline.streaming.host;

import java.util.Optional;
import java.util.function.Supplier;
import org.isoline.streaming.ServiceException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The result of work that runs a stage, or its fault. One recording's fault must never stop its neighbours. */
record Attempt<T>(Optional<T> result, Optional<String> fault) {
    private static final Logger LOG = LoggerFactory.getLogger(Attempt.class);

    /** Work that fails leaves nothing in the outbox. It must not touch Kafka, whose errors have to reach Streams. */
    static <T> Attempt<T> of(Outbox outbox, Supplier<T> work) {
        int before = outbox.records().size();
        try {
            return new Attempt<>(Optional.of(work.get()), Optional.empty());
        } catch (RuntimeException | AssertionError | StackOverflowError e) {
            LOG.error("A stage failed", e);
            outbox.keepFirst(before);
            return new Attempt<>(Optional.empty(), Optional.of(ServiceException.rootMessage(e)));
        }
    }
}
