package org.isoline.evaluation.detection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.stream.IntStream;
import org.isoline.dsp.PipelineSpec;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.ReferenceData;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class StandardProtocolTest {
    private static final PipelineSpec MONITOR = PipelineSpec.profile("monitor");

    private static void assertHolds(StandardProtocol.Row row, int stride) {
        List<List<String>> wrong = IntStream.range(0, row.cases().size())
                .filter(i -> i % stride == 0)
                .mapToObj(row.cases()::get)
                .map(one -> List.of(one.name(), one.fault().apply(MONITOR)))
                .filter(result -> !result.get(1).isEmpty())
                .toList();
        assertThat(row.cases()).isNotEmpty();
        assertThat(wrong).as(row.signal()).isEmpty();
    }

    @Test
    void aSampleOfEachRowHolds() {
        GeneratedCases.rows().forEach(row -> assertHolds(row, row.cases().size() > 20 ? 5 : 1));
    }

    @Test
    @Tag("long")
    void everyGeneratedRowHolds() {
        GeneratedCases.rows().forEach(row -> assertHolds(row, 1));
    }

    @Test
    void theRecordedRowsHold() {
        assertHolds(RecordedCases.waveforms(ReferenceData.path("ec13")), 1);
        assertHolds(RecordedCases.infants(ReferenceData.path("mitdb")), 1);
    }

    @Test
    void aPipelineWithoutADetectorFailsAndItsCasesAreListed() {
        StandardProtocol.Row tallT = GeneratedCases.rows().get(5);
        List<ScoreTable> tables = StandardProtocol.run(List.of(tallT), MONITOR.with("qrs", "none"));
        assertThat(tables.get(0).figure("tall T wave", "wrong")).isEqualTo(4);
        assertThat(ScoreTable.print(tables, ScoreTable.Format.TEXT)).contains("26 of 26 missed");
    }

    @Test
    void aPulseKeepsItsAreaThroughTheAmplifierAndItsTailTakesThatBack() {
        for (double timeConstant : new double[] {0, 0.01}) {
            GeneratorSignal signal = new GeneratorSignal(1);
            signal.pulse(0.1, 0.002, 100_000, timeConstant);
            float[] samples = signal.sampled(2000, 0).microvolts()[0];
            assertThat(IntStream.range(0, samples.length)
                                    .mapToDouble(i -> samples[i])
                                    .sum()
                            / 2000)
                    .isCloseTo(timeConstant == 0 ? 200 : 0, within(0.5));
        }
    }
}
