package org.isoline.streaming.host;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.isoline.schemas.Topics;
import org.isoline.streaming.wire.InputRecord;
import org.jspecify.annotations.Nullable;

/** Joins the recordings of one task to Kafka Streams: its records, its store and its clock. */
final class StageProcessor implements Processor<byte[], byte[], byte[], byte[]> {
    private static final Duration EXPIRY_INTERVAL = Duration.ofMinutes(10);

    private final StageContext stageContext;
    private final StageMetrics metrics;
    private @Nullable Task task;

    private record Task(
            ProcessorContext<byte[], byte[]> context,
            LiveRecordings recordings,
            ChunkIntake chunks,
            ActionIntake actions,
            SilenceClock silence,
            InputChecks checks,
            PolledRecords polled,
            CommitPace commits) {}

    StageProcessor(StageContext stageContext) {
        this.stageContext = stageContext;
        this.metrics = stageContext.metrics();
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        SilenceClock silence = new SilenceClock(context.currentSystemTimeMs());
        LoggedStore store = new LoggedStore(
                context.getStateStore(StageTopology.STORE),
                stageContext.memories().of(context.taskId()));
        LiveRecordings recordings = new LiveRecordings(stageContext, store, silence);
        ActionIntake actions = new ActionIntake(stageContext.definition(), recordings);
        int partition = context.taskId().partition();
        InputChecks checks = new InputChecks(stageContext, partition);
        stageContext.input().moved(partition, InputWatch.Position.UNKNOWN);
        task = new Task(
                context,
                recordings,
                new ChunkIntake(stageContext, recordings, actions),
                actions,
                silence,
                checks,
                stageContext.input().polled(partition),
                stageContext.commits().get());
        task.polled.clear();
        task.commits.add(task.polled);
        context.schedule(task.commits.tick(), PunctuationType.WALL_CLOCK_TIME, now -> commitIfDue());
        context.schedule(EXPIRY_INTERVAL, PunctuationType.WALL_CLOCK_TIME, now -> {
            if (stageContext.input().position(partition).lag() == 0) {
                recordings.expireNotes(now);
            }
        });
        context.schedule(SilenceClock.TICK, PunctuationType.WALL_CLOCK_TIME, now -> {
            post(checks::reportLoss);
            if (stageContext.input().position(partition).lag() == 0) {
                post(outbox -> actions.dropErased(now, outbox));
            }
            silence.tick(now, stageContext.input().position(partition));
            stageContext
                    .endAfter()
                    .map(silence::takeSilentFor)
                    .orElse(List.of())
                    .forEach(streamId -> post(outbox -> recordings.endSilent(streamId, outbox)));
            stageContext
                    .alertAfter()
                    .map(silence::takeSilentFor)
                    .orElse(List.of())
                    .forEach(streamId -> post(outbox -> recordings.alertSilent(streamId, outbox)));
        });
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        Task running = requireNonNull(task);
        take(running, record);
        running.commits.worked();
        commitIfDue();
    }

    private void commitIfDue() {
        Task running = requireNonNull(task);
        if (running.commits.isDue(running.context.currentSystemTimeMs())) {
            running.context.commit();
        }
    }

    private void take(Task running, Record<byte[], byte[]> record) {
        Optional<RecordMetadata> origin = running.context.recordMetadata();
        long offset = origin.map(RecordMetadata::offset).orElse(-1L);
        if (origin.map(RecordMetadata::topic)
                .filter(stageContext.names().of(Topics.ACTIONS)::equals)
                .isPresent()) {
            InputRecord action = new InputRecord(
                    Topics.ACTIONS.name(), running.context.taskId().partition(), offset, record.key(), record.value());
            running.polled.takeAction(offset);
            post(outbox -> running.actions.act(action, outbox));
            return;
        }
        long waitedMs = running.context.currentSystemTimeMs() - record.timestamp();
        metrics.latency.record(Math.max(0, waitedMs), TimeUnit.MILLISECONDS);
        metrics.inputBytes.increment(record.value() == null ? 0 : record.value().length);
        running.silence.processed(offset);
        Optional<PolledRecords.Polled> polled = running.polled.takeChunk(offset, record.value());
        if (polled.isPresent() && polled.get().joined) {
            metrics.joined.increment();
            running.recordings.heard(new String(record.key(), StandardCharsets.UTF_8));
            if (stageContext.definition().facesDevices()) {
                post(outbox -> running.checks.checkPartition(record.key(), offset, outbox));
            }
            return;
        }
        post(outbox -> {
            running.checks.reportLoss(outbox);
            boolean sound = running.chunks.accept(
                    outbox.original(offset, record.key(), record.value()),
                    record.headers(),
                    record.timestamp(),
                    polled,
                    outbox);
            if (sound && stageContext.definition().facesDevices()) {
                running.checks.checkPartition(record.key(), offset, outbox);
            }
        });
    }

    private void post(Consumer<Outbox> work) {
        Task running = requireNonNull(task);
        ProcessorContext<byte[], byte[]> context = running.context;
        Outbox outbox = new Outbox(stageContext.definition(), context.taskId().partition());
        work.accept(outbox);
        for (Outbox.OutputRecord output : outbox.records()) {
            context.forward(
                    new Record<>(output.key(), output.value(), context.currentSystemTimeMs(), output.headers()),
                    output.topic().name());
            output.count().accept(metrics);
            running.commits.worked();
        }
    }

    @Override
    public void close() {
        if (task != null) {
            task.recordings.close();
            task.polled.clear();
            task.commits.remove(task.polled);
            task = null;
        }
    }
}
