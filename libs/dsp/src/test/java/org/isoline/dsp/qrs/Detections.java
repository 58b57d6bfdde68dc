package org.isoline.dsp.qrs;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import org.isoline.dsp.RWave;
import org.isoline.dsp.block.Block;

/** Runs a bare detector over a whole signal. */
final class Detections {
    private Detections() {}

    static List<RWave> of(QrsDetector detector, float[][] signal) {
        List<RWave> beats = new ArrayList<>();
        QrsDetector.Sink sink =
                (r, decidedAt, quality) -> beats.add(new RWave(r, OptionalDouble.empty(), quality, decidedAt));
        double[][] block = new double[signal.length][Block.MAX_LENGTH];
        for (int at = 0; at < signal[0].length; at += Block.MAX_LENGTH) {
            int n = Math.min(Block.MAX_LENGTH, signal[0].length - at);
            for (int lead = 0; lead < signal.length; lead++) {
                for (int i = 0; i < n; i++) {
                    block[lead][i] = signal[lead][at + i];
                }
            }
            detector.process(block, n, sink);
        }
        detector.finish(sink);
        return beats;
    }
}
