package org.isoline.evaluation.averaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.TreeMap;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.Template;
import org.isoline.evaluation.Snr;
import org.isoline.evaluation.WholeSignal;
import org.isoline.formats.ReferenceData;
import org.isoline.formats.annotation.Annotation;
import org.isoline.formats.annotation.AnnotationFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AveragingAccuracyTest {
    private static AveragingProtocol protocol;

    @BeforeAll
    static void readRecords() {
        protocol = new AveragingProtocol(ReferenceData.path("mitdb"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "averaging=exponential:m=50,align=warp,residue=2 |  5 |  9.9",
                "averaging=exponential:m=50,align=r,residue=2    |  5 | 13",
                "averaging=default                               |  5 | 20",
                "averaging=default                               | 15 | 23",
                "averaging=default                               | 30 | 30",
                "emg=default;averaging=default                   |  5 | 18"
            })
    void theOutputSnrHolds(String settings, double inputDb, double leastOutputDb) {
        assertThat(protocol.meanOutputSnrDb(settings, inputDb)).isGreaterThanOrEqualTo(leastOutputDb);
    }

    @Test
    void theVentricularBeatsOfRecord208ShareOneTemplate() {
        Map<Integer, Template> last = new TreeMap<>();
        WholeSignal.read(ReferenceData.path("mitdb/208")).stream(
                PipelineSpec.profile("exercise"), new Pipeline.Listener() {
                    @Override
                    public void template(Template template) {
                        last.put(template.shape(), template);
                    }
                });

        // The cardiologists count 992 ventricular beats, and 373 fusion beats, which lie between those and the normal
        // ones.
        assertThat(last.values())
                .filteredOn(template -> template.beatClass() == BeatClass.V && template.beatCount() >= 10)
                .singleElement()
                .satisfies(template -> assertThat(template.beatCount()).isBetween(900L, 992L + 373));
    }

    @ParameterizedTest
    @ValueSource(strings = {"default", "exponential:residue=2"})
    void bigeminyGetsTwoTemplatesAndNoEctopicBeatIsMadeToLookNormal(String method) {
        WholeSignal signal = WholeSignal.read(ReferenceData.path("mitdb/119"));
        PipelineSpec spec = PipelineSpec.profile("monitor");
        Map<Integer, Long> beatsOfShape = new TreeMap<>();
        signal.stream(spec.with("averaging", method), new Pipeline.Listener() {
            @Override
            public void template(Template template) {
                beatsOfShape.put(template.shape(), template.beatCount());
            }
        });
        float[] filtered = signal.through(spec).microvolts()[0];
        float[] averaged = signal.through(spec.with("averaging", method)).microvolts()[0];

        // The cardiologists count 1,543 normal and 444 ventricular beats.
        assertThat(beatsOfShape.values().stream().sorted().toList())
                .satisfiesExactly(
                        ventricular -> assertThat(ventricular).isBetween(435L, 444L),
                        normal -> assertThat(normal).isBetween(1530L, 1543L));
        for (Annotation beat : AnnotationFile.read(ReferenceData.path("mitdb/119.atr"))) {
            if (beat.symbol() == 'V') {
                assertThat(Snr.decibels(filtered, averaged, (int) beat.sample() - 30, (int) beat.sample() + 50))
                        .isGreaterThan(10);
            }
        }
    }
}
