package org.isoline.dsp.rhythm;

import java.util.List;
import org.isoline.dsp.network.ConvolutionalNetwork;
import org.isoline.dsp.network.LeadNetwork;

/** The networks whose weights come with the library. */
public final class ShippedModels implements RhythmModels {
    public static final RhythmModels INSTANCE = new ShippedModels();

    /** Loaded when the first beat comes. */
    private static final class Networks {
        static final LeadNetwork BEAT = LeadNetwork.named("beat-class");
        static final LeadNetwork ATRIAL_FIBRILLATION = LeadNetwork.named("atrial-fibrillation");
    }

    private static final class Window {
        static final ConvolutionalNetwork NETWORK = ConvolutionalNetwork.named("window");
    }

    private ShippedModels() {}

    @Override
    public float[] beat(long rSample, List<float[]> leads) {
        return Networks.BEAT.apply(leads);
    }

    @Override
    public float atrialFibrillation(long rSample, float[] features) {
        return Networks.ATRIAL_FIBRILLATION.apply(List.of(features))[0];
    }

    @Override
    public float[] window(long sample, int lead, float[] scaled, int length, float size) {
        return Window.NETWORK.apply(scaled, length, size);
    }
}
