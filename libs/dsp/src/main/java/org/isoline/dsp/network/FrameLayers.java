package org.isoline.dsp.network;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;

/** The weights of {@link FrameNetwork}, in the order of their file. */
final class FrameLayers {
    static final int FAST = 24;
    static final int SLOW = 48;

    final Kernel kernel;
    final SparseLayer stem;
    final List<Residual> encoder;
    final SparseLayer down;
    final List<Residual> context;
    final SparseLayer up;
    final List<Residual> decoder;
    final SparseLayer waveHead;
    final SparseLayer patternHead;

    /** Three taps, added to the middle one if the layer is centred, and otherwise to the newest. */
    record Residual(SparseLayer taps, int dilation, boolean centred) {}

    private static final class Shipped {
        static final FrameLayers LAYERS = new FrameLayers(Dense.shipped("frames"), Kernel.fastest());
    }

    FrameLayers(String weights, Kernel kernel) {
        this.kernel = kernel;
        Iterator<Dense> next = Dense.layers(weights).iterator();
        stem = new SparseLayer(next.next(), 1, kernel);
        encoder = residuals(next, 2, 1, 2);
        down = new SparseLayer(next.next(), 1, kernel);
        context = residuals(next, 1, 1, 1, 2, 4, 8, 16);
        up = new SparseLayer(next.next(), 1, kernel);
        decoder = residuals(next, 2, 1, 2);
        waveHead = new SparseLayer(next.next(), 1, kernel);
        patternHead = new SparseLayer(next.next(), 1, kernel);
    }

    static FrameLayers shipped() {
        return Shipped.LAYERS;
    }

    private List<Residual> residuals(Iterator<Dense> layers, int centred, int... dilations) {
        Residual[] made = new Residual[dilations.length];
        for (int i = 0; i < made.length; i++) {
            made[i] = new Residual(new SparseLayer(layers.next(), 3, kernel), dilations[i], i < centred);
        }
        return Arrays.asList(made);
    }
}
