package org.isoline.streaming.host;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.streaming.Settings;
import org.isoline.streaming.Silence;
import org.isoline.streaming.wire.EventTopic;

/**
 * What all tasks of a service share: the stage, its settings and its meters.
 *
 * @param endAfter how long a recording may be silent before it is ended, if this stage ends them
 * @param alertAfter how long it may be silent before an alert is raised, if this stage raises them
 * @param commits one for each stream thread, whose tasks share a transaction
 */
record StageContext(
        StageDefinition definition,
        Function<Plan, Stage> stages,
        Optional<Duration> endAfter,
        Optional<Duration> alertAfter,
        StageMetrics metrics,
        InputWatch input,
        ThreadLocal<CommitPace> commits) {
    static StageContext of(StageDefinition definition, Settings settings, MeterRegistry registry) {
        long commitIntervalMs = CommitPace.intervalMs(settings);
        long gatherMs = definition.facesDevices() ? settings.whole("gather-ms", 500, 0, 1000) : 0;
        return new StageContext(
                definition,
                definition.stages().apply(settings),
                Optional.of(Silence.endsRecordingAfter(settings)).filter(d -> definition.facesDevices()),
                Optional.of(Duration.ofSeconds(settings.whole("alerts.silent-seconds", 10, 1, 86_400)))
                        .filter(d -> definition.eventTopics().contains(EventTopic.ALERTS)),
                new StageMetrics(registry),
                new InputWatch(),
                ThreadLocal.withInitial(() -> new CommitPace(commitIntervalMs, new Gathering(gatherMs))));
    }
}
