package org.isoline.streaming.host;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Finds the instances of 0.1.0 in a stage's group. No newer one may work beside them: a partition that moved back would
 * bring them state that they cannot read, and their detection does not know the topic {@code ecg.actions}.
 */
final class OlderMembers {
    /** The consumers of later releases have this at the end of their client id. */
    private static final String MARK = "-v2";

    private OlderMembers() {}

    static String marked(Object clientId) {
        return clientId + MARK;
    }

    /** Empty while the broker cannot say. An error that lasts is left for Kafka Streams to report. */
    static Optional<Boolean> areIn(String group, Admin admin) {
        try {
            return Optional.of(admin.describeConsumerGroups(List.of(group)).all().get().values().stream()
                    .flatMap(description -> description.members().stream())
                    .map(MemberDescription::clientId)
                    .anyMatch(id -> !id.endsWith(MARK)));
        } catch (ExecutionException | KafkaException e) {
            return e.getCause() instanceof RetriableException ? Optional.empty() : Optional.of(false);
        } catch (InterruptedException closing) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }
}
