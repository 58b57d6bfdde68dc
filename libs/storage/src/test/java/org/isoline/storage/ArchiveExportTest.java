package org.isoline.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.alerts.AlertLimits;
import org.isoline.dsp.pipeline.StageChain;
import org.isoline.dsp.value.Event;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.ResultWriter;
import org.isoline.schemas.Topics;
import org.isoline.simulator.Patient;
import org.isoline.streaming.wire.EventTopic;
import org.isoline.streaming.wire.Recording;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The archive goes on writing while it is read, and gets each topic at its own pace. */
class ArchiveExportTest {
    private static final int SAMPLES = 2500;

    private final Recording recording = FedArchive.recording("bed", 0, 250, "profile=monitor");
    private FedArchive archive;

    @BeforeEach
    void archiveAllSamples(@TempDir Path folder) {
        archive = new FedArchive(folder);
        archive.send(recording, FedArchive.signal(new Patient(1).rateHz(250), SAMPLES), true);
        archive.commit();
    }

    @AfterEach
    void close() {
        archive.close();
    }

    @Test
    void beatsThatComeWhileTheFilesAreWrittenAreSaidToBeMissing() {
        assertThat(warningsOfBeats(this::endTheBeats))
                .singleElement()
                .asString()
                .contains("unfinished");
        assertThat(warningsOfBeats(() -> {})).isEmpty();
    }

    @Test
    void theLastVitalsDoNotShowThatTheBeatsHaveCome() {
        FedArchive.Live live = new FedArchive.Live();
        StageChain stages = new StageChain(recording.plan(), AlertLimits.DEFAULT, live, (chunk, why) -> {});
        stages.ordered(FedArchive.signal(new Patient(1).rateHz(250), SAMPLES));
        stages.end();
        live.of(Event.OfVitals.class)
                .forEach(vitals -> archive.send(Topics.VITALS, recording, EventTopic.VITALS.encode(recording, vitals)));
        archive.commit();

        assertThat(warningsOfBeats(() -> {})).singleElement().asString().contains("unfinished");
    }

    private void endTheBeats() {
        archive.send(Topics.EVENTS, recording, EventTopic.EVENTS.marker(recording, SAMPLES, Optional.empty()));
        archive.commit();
    }

    private List<String> warningsOfBeats(Runnable afterReading) {
        ResultWriter writer = new ResultWriter() {
            @Override
            public void raw(Chunk chunk) {}

            @Override
            public void filtered(Chunk chunk) {}

            @Override
            public void averaged(Chunk chunk) {}

            @Override
            public void emit(Event event) {}

            @Override
            public void close() {
                afterReading.run();
            }
        };
        List<String> warnings = new ArrayList<>();
        ArchiveExport.write(
                archive.read(recording),
                new Interval(0, Double.POSITIVE_INFINITY),
                Set.of(Product.BEATS),
                writer,
                warnings::add);
        return warnings;
    }
}
