package org.isoline.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.isoline.cli.route.Source;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.alert.Alert;
import org.isoline.dsp.alert.AlertLimits;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.formats.SignalReader;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DemoWardTest {
    @ParameterizedTest
    @CsvSource({
        "0, bed-01-sinus,    ''",
        "1, bed-02-wander,   ''",
        "2, bed-03-hum,      ''",
        "3, bed-04-muscle,   ''",
        "4, bed-05-bigeminy, ''",
        "5, bed-06-long-qt,  LONG_QTC",
        "6, bed-07-pause,    ASYSTOLE ASYSTOLE",
        "7, bed-08-lead-off, UNREADABLE UNREADABLE"
    })
    void inTwoRoundsEachBedRaisesTheAlertsOfItsCaseAndNoOthers(int index, String id, String alerts) {
        Source bed = SimulatedWard.beds(8).get(index);
        List<String> raised = new ArrayList<>();
        Plan plan = new Plan(PipelineSpec.profile("monitor"), 360, 2);
        Stage detection = plan.detection(AlertLimits.DEFAULT);
        Output alertsOnly = new Output() {
            @Override
            public void samples(Chunk chunk) {}

            @Override
            public void alert(Alert alert) {
                if (alert.raised()) {
                    raised.add(alert.kind().name());
                }
            }
        };

        try (SignalReader reader = bed.opener().get()) {
            plan.filtering()
                    .push(reader.read(150 * 360).orElseThrow(), filtered -> detection.push(filtered, alertsOnly));
        }

        assertThat(bed.streamId()).isEqualTo(id);
        assertThat(String.join(" ", raised)).isEqualTo(alerts);
    }
}
