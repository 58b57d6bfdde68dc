package org.isoline.streaming;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;

/** Creates the topics that are missing. One that exists is taken as it is, and needs no right but to describe it. */
final class TopicCreation {
    private final Cluster cluster;
    private final boolean allNeeded;

    /** Unless all are needed, a topic that is forbidden is passed over. */
    TopicCreation(Cluster cluster, boolean allNeeded) {
        this.cluster = cluster;
        this.allNeeded = allNeeded;
    }

    void ensure(List<Topic<?>> topics) {
        int partitions = (int) cluster.settings().whole("topics.partitions", 6, 1, 10_000);
        List<NewTopic> wanted = topics.stream()
                .map(topic -> new NewTopic(topic.name(), partitions, cluster.replication())
                        .configs(TopicSettings.of(cluster.settings())))
                .toList();
        try (Admin admin = cluster.admin()) {
            admin.createTopics(missing(admin, wanted).stream()
                            .map(topic -> alignedWithItsPeer(topic, admin))
                            .toList())
                    .values()
                    .forEach((name, creation) -> errorOf(creation).ifPresent(error -> notCreated(name, error)));
        } catch (KafkaException e) {
            throw cluster.failure(e);
        }
    }

    /**
     * Detection reads {@code ecg.actions} with {@code ecg.filtered}, partition by partition, and that may be older than
     * the setting. A user who cannot see it can see {@code ecg.events}, which was made with it.
     */
    private NewTopic alignedWithItsPeer(NewTopic topic, Admin admin) {
        if (!topic.name().equals(Topics.ACTIONS.name())) {
            return topic;
        }
        return Stream.of(Topics.FILTERED.name(), Topics.EVENTS.name())
                .map(peer -> requireNonNull(
                        admin.describeTopics(List.of(peer)).topicNameValues().get(peer)))
                .filter(description -> errorOf(description).isEmpty())
                .map(description -> description
                        .toCompletionStage()
                        .toCompletableFuture()
                        .join()
                        .partitions()
                        .size())
                .findFirst()
                .map(count -> new NewTopic(topic.name(), count, cluster.replication()).configs(topic.configs()))
                .orElse(topic);
    }

    private List<NewTopic> missing(Admin admin, List<NewTopic> wanted) {
        Map<String, ? extends KafkaFuture<?>> descriptions = admin.describeTopics(
                        wanted.stream().map(NewTopic::name).toList())
                .topicNameValues();
        List<NewTopic> missing = new ArrayList<>();
        for (NewTopic topic : wanted) {
            Optional.ofNullable(descriptions.get(topic.name()))
                    .flatMap(this::errorOf)
                    .ifPresent(error -> {
                        if (error instanceof UnknownTopicOrPartitionException) {
                            missing.add(topic);
                        } else if (error instanceof AuthorizationException) {
                            forbidden("Kafka gives this user no right on the topic " + topic.name()
                                    + "; 'isoline acls' lists the rights of each service");
                        } else {
                            throw cluster.failure(error);
                        }
                    });
        }
        return missing;
    }

    private void notCreated(String topic, Throwable error) {
        if (error instanceof AuthorizationException) {
            forbidden("the topic " + topic + " is missing, and this user may not create it; have it created");
        } else if (error instanceof PolicyViolationException || error instanceof InvalidConfigurationException) {
            throw new ServiceException("Kafka refuses to create the topic " + topic + " ("
                    + ServiceException.rootMessage(error)
                    + "); change topics.partitions, topics.replication or topics.config.NAME, which may be 'unset'");
        } else if (!(error instanceof TopicExistsException)) {
            // Otherwise another service, which starts at the same time, was quicker.
            throw cluster.failure(error);
        }
    }

    private void forbidden(String message) {
        if (allNeeded) {
            throw new ServiceException(message);
        }
    }

    private Optional<Throwable> errorOf(KafkaFuture<?> answer) {
        try {
            answer.get();
            return Optional.empty();
        } catch (ExecutionException e) {
            return Optional.ofNullable(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw cluster.failure(e);
        }
    }
}
