package org.isoline.streaming.host;

import java.nio.charset.StandardCharsets;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.common.utils.Utils;
import org.isoline.schemas.avro.RejectionReason;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reports what is wrong with one partition of the input: in the log, in a meter and on {@code ecg.rejected}. */
final class InputChecks {
    private static final Logger LOG = LoggerFactory.getLogger(InputChecks.class);
    private static final int MOST_REMEMBERED = 10_000;

    private final StageContext stageContext;
    private final int partition;
    private final Set<String> reportedStreams = new HashSet<>();

    InputChecks(StageContext stageContext, int partition) {
        this.stageContext = stageContext;
        this.partition = partition;
    }

    void reportLoss(Outbox outbox) {
        stageContext.input().takeLoss(partition).ifPresent(loss -> {
            String detail = "input is lost on partition " + partition + " of " + topic() + ": " + loss.description()
                    + "; give the topic a longer retention, or the service more instances";
            LOG.error("The {} service's {}", stageContext.definition().name(), detail);
            stageContext.metrics().lostOffsets.increment((double) loss.offsets());
            outbox.reject(outbox.original(loss.wanted().orElse(-1L), null, null), RejectionReason.INPUT_LOST, detail);
        });
    }

    /**
     * Reports, once for each stream, a chunk that Java's partitioner would have put elsewhere. It is processed all the
     * same, which is right as long as all of its stream comes this way.
     */
    void checkPartition(byte[] key, long offset, Outbox outbox) {
        int count = stageContext.input().partitionCount();
        int usual = count == 0 ? partition : Utils.toPositive(Utils.murmur2(key)) % count;
        if (usual == partition) {
            return;
        }
        stageContext.metrics().misplaced.increment();
        if (reportedStreams.size() >= MOST_REMEMBERED) {
            reportedStreams.clear();
        }
        String streamId = new String(key, StandardCharsets.UTF_8);
        if (reportedStreams.add(streamId)) {
            String detail = "the stream " + streamId + " comes on partition " + partition + " of " + topic()
                    + ", and belongs on " + usual + ". It is processed, but would be split if it also came through"
                    + " ingest or Java. Between two recordings, set partitioner=murmur2_random in librdkafka";
            LOG.warn("A producer uses another partitioner: {}", detail);
            outbox.reject(outbox.original(offset, key, null), RejectionReason.WRONG_PARTITION, detail);
        }
    }

    private String topic() {
        return stageContext.names().of(stageContext.definition().input().topic());
    }
}
