package org.isoline.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PipelineTest {
    @Test
    void aSpecIsSpeltOutWithEveryDefaultAndReadsBackTheSame() {
        PipelineSpec spec = PipelineSpec.profile("none").with("averaging", " Sliding: M=020 ,residue=2.50");

        assertThat(spec.settings())
                .containsEntry("averaging", "sliding:m=20,align=r,residue=2.5,shapes=5,templateSeconds=10")
                .containsEntry("emg", "none");
        assertThat(spec.toString()).doesNotContain("default");
        assertThat(PipelineSpec.parse(spec.toString())).isEqualTo(spec);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "profile=fast                  | choose monitor, diagnostic, exercise or none",
                "mains=55                      | choose 50, 60 or auto",
                "colour=red                    | unknown pipeline setting 'colour'",
                "averaging=median              | choose fixed, sliding, exponential, weighted, default or none",
                "averaging=fixed:n=3           | has no parameter 'n'; it takes m, align",
                "averaging=fixed:m=2.5         | m cannot be '2.5'; valid: a whole number from 1 to 1000",
                "averaging=fixed:m=NaN         | m cannot be 'NaN'",
                "averaging=fixed:m             | 'm' is not of the form name=value",
                "averaging=fixed:m=1,m=2       | m is given twice",
                "alerts=default:longQtcMs=90   | longQtcMs cannot be '90'; valid: 400 to 800",
                "alerts=default:bradycardiaBpm=100,tachycardiaBpm=90 | it must be below tachycardiaBpm",
                "averaging=none:m=1            | takes no parameters",
                "averaging=fixed:residue=70    | below 64 Hz, which is half the rate"
            })
    void aSpecThatCannotWorkIsRefusedWithWhatWould(String spec, String message) {
        assertThatThrownBy(() -> new Pipeline(PipelineSpec.parse(spec), 128, 1, new Results()))
                .isInstanceOf(SpecException.class)
                .hasMessageContaining(message);
    }

    @Test
    void theAlertsStepSpellsOutOnlyTheLimitsThatWereGiven() {
        assertThat(PipelineSpec.parse("profile=monitor").settings()).containsEntry("alerts", "limits");
        assertThat(PipelineSpec.parse("alerts=default:BRADYCARDIABPM=40.0").settings())
                .containsEntry("alerts", "limits:bradycardiaBpm=40");
    }

    @Test
    void stagesThatAreOffPassTheirSamplesThrough() {
        float[][] signal = new Patient(1).muscleUv(20).simulate().next(3600);

        Results results = Results.of("profile=none", 360, signal);

        assertThat(Results.lead(results.averaged, 1)).isEqualTo(signal[1]);
        assertThat(results.rWaves).isNotEmpty();
    }

    @Test
    void afterALongHoleTheStagesStartAfresh() {
        Simulation simulation = new Patient(1).wanderUv(200).simulate();
        float[][] before = simulation.next(3600);
        float[][] later = simulation.next(3600);
        Results results = new Results();
        Pipeline pipeline = new Pipeline(PipelineSpec.profile("exercise"), 360, 2, results);

        pipeline.push(new Chunk(0, before));
        pipeline.pushAfterHole(new Chunk(100_000, later));
        pipeline.finish();

        Results alone = Results.of("profile=exercise", 360, later);
        assertThat(Results.indices(results.averaged))
                .isEqualTo(LongStream.concat(LongStream.range(0, 3600), LongStream.range(100_000, 103_600))
                        .toArray());
        assertThat(Arrays.copyOfRange(Results.lead(results.averaged, 0), 3600, 7200))
                .isEqualTo(Results.lead(alone.averaged, 0));
        assertThat(results.rWaves.stream().map(r -> r.rSample() - 100_000).filter(r -> r >= 0))
                .isEqualTo(alone.rWaves.stream().map(RWave::rSample).toList());
    }
}
