package org.isoline.dsp.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.simulator.TrueBeat;
import org.junit.jupiter.api.Test;

/** The block on its own, as a classifier uses it. */
class BeatClustersTest {
    @Test
    void normalAndEctopicBeatsGetOneClusterEach() {
        Layout layout = new Layout(250, 2, Mains.AUTO);
        Simulation simulation =
                new Patient(1).rateHz(250).ectopicEvery(4).muscleUv(10).simulate();
        float[][] signal = simulation.next(250 * 60);
        SampleSource source = new SampleSource() {
            @Override
            public int leadCount() {
                return signal.length;
            }

            @Override
            public double[] read(Scratch scratch, int lead, long from, long to) {
                return LongStream.range(from, to)
                        .mapToDouble(i -> i >= 0 && i < signal[lead].length ? signal[lead][(int) i] : Double.NaN)
                        .toArray();
            }
        };
        BeatClusters clusters = new BeatClusters(new AveragingWindow(AveragingWindow.Kind.EXPONENTIAL, 20), 5, layout);
        int rIndex = TemplateGeometry.of(layout).rIndex();
        Map<Boolean, Set<Integer>> idsByEctopy = new HashMap<>();

        for (TrueBeat beat : simulation.takeBeats().subList(0, 60)) {
            long r = Math.round(beat.r());
            int id = clusters.classify(source, r).shapeId();
            try (Scratch scratch = Scratch.open()) {
                double[][] samples = {source.read(scratch, 0, r - 60, r + 60), source.read(scratch, 1, r - 60, r + 60)};
                clusters.shape(id).add(rIndex - 60, samples, 120, new double[2]);
            }
            idsByEctopy
                    .computeIfAbsent(beat.ectopic(), ectopic -> new HashSet<>())
                    .add(id);
        }

        assertThat(idsByEctopy).isEqualTo(Map.of(false, Set.of(0), true, Set.of(1)));
    }
}
