package org.isoline.cli.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.isoline.cli.system.InProcess.soon;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.isoline.detection.DetectionService;
import org.isoline.dsp.Chunk;
import org.isoline.filter.FilterService;
import org.isoline.monitor.MonitorService;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.streaming.RawPublisher;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;

/** What is lost, misplaced, late or unwatched is said to be so. */
@Timeout(600)
class NoSilentLossIT extends OnOneBroker {

    private static Recording bed(String id, String pipeline) {
        return new Recording(id, Instant.EPOCH, 360, List.of("II", "V5"), pipeline, true).resolved();
    }

    private static Envelope flat(Recording bed, int index, int length) {
        return new Envelope(bed, new Chunk((long) index * length, new float[2][length]), false, false);
    }

    @Test
    void inputThatRetentionDeletesUnreadIsReportedInTheLogAMeterAndARecord() throws Exception {
        Logger logger = (Logger) LoggerFactory.getLogger("org.isoline.streaming.host.InputChecks");
        ListAppender<ILoggingEvent> log = new ListAppender<>();
        log.start();
        logger.addAppender(log);
        try (InProcess system = new InProcess(
                        broker,
                        "topics.partitions",
                        1,
                        "topics.retention-bytes",
                        1 << 20,
                        "topics.config.segment.bytes",
                        1 << 20);
                RawPublisher publisher = new RawPublisher(system.cluster);
                Admin admin = system.cluster.admin();
                KafkaConsumer<byte[], byte[]> consumer = system.cluster.consumer()) {
            Recording bed = bed("bed", "profile=none");
            TopicPartition raw = new TopicPartition(system.name(Topics.RAW), 0);
            // Before the first start, when the group has no offset yet.
            publisher.publish(flat(bed("early", "profile=none"), 0, 10)).join();
            admin.deleteRecords(Map.of(raw, RecordsToDelete.beforeOffset(1)))
                    .all()
                    .get();
            InProcess.Instance filter = system.stage(FilterService.STAGE);
            publisher.publish(flat(bed, 0, 30_000)).join();
            soon().until(() -> !system.records(Topics.FILTERED).isEmpty());
            filter.host().close();

            // Four such chunks fill a segment. Offsets 9 to 13 are the fewest that hold the mebibyte.
            IntStream.rangeClosed(1, 12)
                    .forEach(i -> publisher.publish(flat(bed, i, 30_000)).join());
            soon().until(() -> consumer.beginningOffsets(List.of(raw)).get(raw) == 9);
            InProcess.Instance again = system.stage(FilterService.STAGE);
            soon().until(() -> filteredSamples(system, "bed").contains(12 * 30_000L));

            List<RejectedRecord> notices = system.records(Topics.REJECTED);
            assertThat(notices).extracting(RejectedRecord::getReasonName).containsExactly("INPUT_LOST", "INPUT_LOST");
            assertThat(notices.get(0).getDetail()).contains("offsets 0 to 0 ");
            assertThat(notices.get(1).getDetail()).contains("partition 0 of " + raw.topic() + ": offsets 2 to 8 ");
            assertThat(again.meters().counter("isoline.lost.offsets").count()).isEqualTo(7);
            assertThat(log.list).anyMatch(line -> line.getFormattedMessage().contains("offsets 2 to 8 "));
        } finally {
            logger.detachAppender(log);
        }
    }

    @Test
    void aStreamOnAnotherPartitionIsReportedOnceAndComesOutWhole() throws Exception {
        try (InProcess system = new InProcess(broker, "topics.partitions", 2);
                KafkaProducer<byte[], byte[]> producer = system.cluster.producer(Map.of())) {
            InProcess.Instance filter = system.stage(FilterService.STAGE);
            for (int i = 0; i < 5; i++) {
                for (String id : List.of("right", "wrong")) {
                    Recording bed = bed(id, "profile=none");
                    int javas = Utils.toPositive(Utils.murmur2(bed.key())) % 2;
                    int partition = id.equals("right") ? javas : 1 - javas;
                    producer.send(new ProducerRecord<>(
                                    system.name(Topics.RAW),
                                    partition,
                                    bed.key(),
                                    SignalTopic.RAW.encode(flat(bed, i, 90))))
                            .get();
                }
            }

            soon().untilAsserted(() -> assertThat(filteredSamples(system, "wrong"))
                    .isEqualTo(LongStream.range(0, 450).boxed().toList()));
            soon().untilAsserted(() -> assertThat(system.records(Topics.REJECTED))
                    .singleElement()
                    .satisfies(notice -> assertThat(notice.getReasonName() + ": " + notice.getDetail())
                            .startsWith("WRONG_PARTITION: the stream wrong ")
                            .contains("partitioner=murmur2_random")));
            assertThat(filter.meters().counter("isoline.misplaced.records").count())
                    .isGreaterThanOrEqualTo(5);
        }
    }

    @Test
    void aSilentDeviceIsFoundAndALiveOneIsLiveThoughAllTimestampsAreAMinuteOld() throws Exception {
        try (InProcess system =
                        new InProcess(broker, "topics.partitions", 1, "topics.config.message.timestamp.type", "unset");
                KafkaProducer<byte[], byte[]> producer = system.cluster.producer(Map.of())) {
            int monitor = system.serve(MonitorService.SERVICE).uri().getPort();
            system.stage(DetectionService.STAGE, "alerts.silent-seconds", 2);
            AtomicInteger next = new AtomicInteger();

            soon().until(() -> {
                int index = next.getAndIncrement();
                Recording bed = bed(index == 0 ? "silent" : "live", "profile=none");
                producer.send(new ProducerRecord<>(
                                system.name(Topics.FILTERED),
                                0,
                                Instant.now().minusSeconds(60).toEpochMilli(),
                                bed.key(),
                                SignalTopic.FILTERED.encode(flat(bed, index, 9))))
                        .get();
                return summary(monitor, "silent").contains("\"kind\":\"SILENT\"")
                        && summary(monitor, "live").contains("\"state\":\"LIVE\"");
            });
        }
    }

    @Test
    void theMonitorShowsABedAsLateWhileDetectionIsAwayAndAsUnwatchedUntilItGoesOnAfterAFailure() throws Exception {
        try (InProcess system = new InProcess(broker, "topics.partitions", 1);
                RawPublisher publisher = new RawPublisher(system.cluster)) {
            int monitor = system.serve(MonitorService.SERVICE).uri().getPort();
            system.stage(FilterService.STAGE);
            Recording bed = bed("bed", "profile=monitor");
            Simulation patient = new Patient(1).simulate();
            AtomicInteger second = new AtomicInteger();
            Runnable sendTenSeconds = () -> IntStream.range(0, 10)
                    .forEach(i -> publisher
                            .publish(new Envelope(
                                    bed, new Chunk(360L * second.getAndIncrement(), patient.next(360)), false, false))
                            .join());

            sendTenSeconds.run();
            sendTenSeconds.run();
            soon().untilAsserted(() -> assertThat(summary(monitor, "bed")).containsPattern("\"lateSeconds\":\\d"));
            assertThat(Web.body(Web.request(monitor, "/prometheus"))).contains("isoline_monitor_late_beds 1");

            system.stage(FaultyDetectionMain.failingOn(
                    (plan, chunk) -> chunk.firstSample() <= 25 * 360 && chunk.endSample() > 25 * 360));
            soon().untilAsserted(() -> assertThat(summary(monitor, "bed")).contains("\"lateSeconds\":null"));

            sendTenSeconds.run();
            soon().untilAsserted(() -> assertThat(summary(monitor, "bed"))
                    .contains(
                            "\"unwatched\":\"the detection stage failed: a planted bug\"",
                            "\"heartRateBpm\":null,\"qtMs\""));

            IntStream.range(0, 3).forEach(i -> sendTenSeconds.run());
            soon().untilAsserted(() -> assertThat(summary(monitor, "bed"))
                    .contains("\"unwatched\":null", "\"lateSeconds\":null")
                    .containsPattern("\"heartRateBpm\":\\d"));
        }
    }

    @Test
    void theLeadAndTheLagThatThePrometheusRuleComparesHaveTheSameLabels() throws Exception {
        try (InProcess system = new InProcess(broker, "topics.partitions", 1);
                RawPublisher publisher = new RawPublisher(system.cluster)) {
            IntStream.range(0, 3)
                    .forEach(i -> publisher
                            .publish(flat(bed("bed", "profile=none"), i, 90))
                            .join());
            InProcess.Instance filter = system.stage(FilterService.STAGE);
            soon().until(() -> filteredSamples(system, "bed").size() == 270);
            PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
            system.closing(filter.host().kafkaMetrics()).bindTo(meters);

            Matcher lead = Pattern.compile(
                            "kafka_consumer_fetch_manager_records_lead(\\{.*topic=\"\\w+.ecg.raw\".*}) 3.0")
                    .matcher(meters.scrape());
            assertThat(lead.find()).as(meters.scrape()).isTrue();
            assertThat(meters.scrape()).contains("kafka_consumer_fetch_manager_records_lag" + lead.group(1) + " 0.0");
        }
    }

    /** The indices, since a stage that lags joins chunks. */
    private static List<Long> filteredSamples(InProcess system, String id) {
        return system.records(Topics.FILTERED).stream()
                .filter(chunk -> chunk.getStreamId().equals(id))
                .flatMapToLong(chunk -> LongStream.range(
                        chunk.getFirstSample(),
                        chunk.getFirstSample()
                                + chunk.getSamplesUv().remaining()
                                        / Float.BYTES
                                        / chunk.getLeads().size()))
                .boxed()
                .toList();
    }

    private static String summary(int monitor, String id) {
        return Web.body(Web.request(monitor, "/v1/streams/" + id));
    }
}
