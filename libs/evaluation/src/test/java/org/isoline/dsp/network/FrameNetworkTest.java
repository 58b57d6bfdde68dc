package org.isoline.dsp.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.isoline.formats.OutsideTool;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** It lies in this module for the sake of {@link OutsideTool}. */
class FrameNetworkTest {
    private static final int FRAMES = 800;

    @TempDir
    Path folder;

    private static double[] signal() {
        float[] lead = new Patient(1)
                .rateHz(100)
                .ectopicEvery(4)
                .muscleUv(20)
                .wanderUv(200)
                .simulate()
                .next(FRAMES)[0];
        return IntStream.range(0, FRAMES).mapToDouble(i -> lead[i]).toArray();
    }

    /** The waves, and the patterns. */
    private static float[][] outputs(String weights, Kernel kernel) {
        return outputs(weights, kernel, 1, 5);
    }

    /** Of the last lead. The others have other signals. */
    private static float[][] outputs(String weights, Kernel kernel, int leads, int steps) {
        FrameNetwork network = new FrameNetwork(new FrameLayers(weights, kernel), leads);
        FloatBuffer allWaves = FloatBuffer.allocate(FRAMES * 2 * FrameNetwork.WAVES);
        FloatBuffer allPatterns = FloatBuffer.allocate(FRAMES / FrameNetwork.STEP * (FrameNetwork.PATTERNS + 1));
        double[][] signals = IntStream.range(0, leads)
                .mapToObj(lead ->
                        Arrays.stream(signal()).map(x -> x * (leads - lead)).toArray())
                .toArray(double[][]::new);
        for (int from = 0; from < FRAMES; from += steps * FrameNetwork.STEP) {
            FrameNetwork.Work outputs = network.run(signals, from, steps);
            for (int i = 1; i <= steps * FrameNetwork.ROWS; i++) {
                allWaves.put(outputs.waves[i * leads - 1], 0, 4 * FrameNetwork.WAVES);
            }
            for (int i = 1; i <= steps; i++) {
                allPatterns.put(outputs.patterns[i * leads - 1], 0, FrameNetwork.PATTERNS + 1);
            }
        }
        return new float[][] {allWaves.array(), allPatterns.array()};
    }

    @Test
    void aLeadsOutputsDependNeitherOnTheOtherLeadsNorOnTheStepsOfARun() {
        String weights = Dense.shipped("frames");

        assertThat(outputs(weights, Kernel.fastest(), 5, 2)).isDeepEqualTo(outputs(weights, Kernel.fastest(), 1, 1));
    }

    @Test
    void theVectorAndTheScalarKernelGiveTheSameBits() {
        assertThat(Kernel.fastest().getClass().getSimpleName()).isEqualTo("VectorKernel");
        String weights = Dense.shipped("frames");

        assertThat(outputs(weights, Kernel.fastest())).isDeepEqualTo(outputs(weights, new ScalarKernel()));
    }

    @Test
    void afterAFewStepsOfTrainingJavaComputesWhatPyTorchDoes() throws Exception {
        String python = OutsideTool.python("torch, scipy", "python3-torch python3-scipy");
        Files.write(
                folder.resolve("signal.txt"),
                Arrays.stream(signal()).mapToObj(Double::toString).toList());

        OutsideTool.run(
                new ProcessBuilder(python, "-B", "../fitting/src/main/python/check_frames.py", folder.toString()));

        float[][] ours = outputs(Files.readString(folder.resolve("frames.txt")), Kernel.fastest());
        assertThat(ours[0]).containsExactly(numbers("waves.txt"), within(1e-3f));
        assertThat(ours[1]).containsExactly(numbers("patterns.txt"), within(1e-3f));
    }

    private float[] numbers(String file) throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve(file));
        FloatBuffer numbers = FloatBuffer.allocate(lines.size());
        lines.forEach(line -> numbers.put(Float.parseFloat(line)));
        return numbers.array();
    }
}
