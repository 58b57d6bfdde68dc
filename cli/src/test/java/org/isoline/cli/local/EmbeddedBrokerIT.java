package org.isoline.cli.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.internal.FileRecords;
import org.isoline.streaming.Cluster;
import org.isoline.streaming.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(300)
class EmbeddedBrokerIT {
    private static final String TOPIC = "committed";
    private static final String WRITER = "writer";
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final List<TopicPartition> PARTITIONS = IntStream.range(0, 40)
            .mapToObj(partition -> new TopicPartition(TOPIC, partition))
            .toList();

    @TempDir
    Path folder;

    @Test
    void aCommitThatWasDecidedJustBeforeACrashReachesItsPartitions() throws Exception {
        try (EmbeddedBroker broker = new EmbeddedBroker(folder, 0)) {
            Cluster cluster = connect(broker);
            commitOneRecordToEachPartition(cluster);
            awaitTheWholeCommit(cluster);
        }
        // Kafka's own way to start loses the commit in a race, three times out of four.
        for (int crash = 0; crash < 3; crash++) {
            cutTheLogsBackToTheDecision();
            try (EmbeddedBroker broker = new EmbeddedBroker(folder, 0)) {
                awaitTheWholeCommit(connect(broker));
            }
        }
    }

    private static Cluster connect(EmbeddedBroker broker) {
        return Cluster.connect(
                Settings.from(Map.of("ISOLINE_BOOTSTRAP", broker.bootstrap(), "ISOLINE_TOPICS_PARTITIONS", "1")));
    }

    private static void commitOneRecordToEachPartition(Cluster cluster) throws Exception {
        try (Admin admin = Admin.create(cluster.configuration(Map.of()));
                KafkaProducer<byte[], byte[]> producer =
                        cluster.producer(Map.of("transactional.id", WRITER, "max.block.ms", PATIENCE.toMillis()))) {
            admin.createTopics(List.of(new NewTopic(TOPIC, PARTITIONS.size(), (short) 1)))
                    .all()
                    .get();
            producer.initTransactions();
            producer.beginTransaction();
            for (TopicPartition partition : PARTITIONS) {
                producer.send(new ProducerRecord<>(TOPIC, partition.partition(), null, new byte[] {1}))
                        .get();
            }
            producer.commitTransaction();
        }
    }

    private static void awaitTheWholeCommit(Cluster cluster) {
        try (Admin admin = Admin.create(cluster.configuration(Map.of()));
                KafkaConsumer<byte[], byte[]> consumer = cluster.consumer()) {
            consumer.assign(PARTITIONS);
            List<Integer> read = new ArrayList<>();
            await().atMost(PATIENCE).pollInSameThread().untilAsserted(() -> {
                consumer.poll(Duration.ofMillis(100)).forEach(record -> read.add(record.partition()));
                assertThat(read).hasSameSizeAs(PARTITIONS).doesNotHaveDuplicates();
                assertThat(admin.describeTransactions(List.of(WRITER))
                                .description(WRITER)
                                .get()
                                .state())
                        .isEqualTo(TransactionState.COMPLETE_COMMIT);
            });
        }
    }

    /** Takes away the markers, and the note that they were written. */
    private void cutTheLogsBackToTheDecision() throws IOException {
        for (TopicPartition partition : PARTITIONS) {
            dropLastBatch(partition.toString());
        }
        dropLastBatch("__transaction_state-0");
        forgetTheOrderlyStop();
    }

    private void dropLastBatch(String partition) throws IOException {
        try (FileRecords log = FileRecords.open(
                folder.resolve(partition).resolve("0".repeat(20) + ".log").toFile())) {
            List<Integer> positions = new ArrayList<>();
            log.batches().forEach(batch -> positions.add(batch.position()));
            log.truncateTo(positions.get(positions.size() - 1));
        }
    }

    private void forgetTheOrderlyStop() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.toList()) {
                if (file.toString().matches(".*(\\.kafka_cleanshutdown|-offset-checkpoint|\\.snapshot)")) {
                    Files.delete(file);
                }
            }
        }
    }
}
