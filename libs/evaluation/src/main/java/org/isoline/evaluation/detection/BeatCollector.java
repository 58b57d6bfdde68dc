package org.isoline.evaluation.detection;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.formats.result.BeatPairing;
import org.isoline.formats.result.ResultWriter;

/** Keeps the beats of one recording, and none of its samples. */
public final class BeatCollector implements ResultWriter {
    private final List<Beat> beats = new ArrayList<>();
    private final BeatPairing pairing = new BeatPairing(beats::add);

    @Override
    public void rWave(RWave rWave) {
        pairing.rWave(rWave);
    }

    @Override
    public void tEnd(TEnd tEnd) {
        pairing.tEnd(tEnd);
    }

    @Override
    public void close() {
        pairing.finish();
    }

    public List<Beat> beats() {
        return List.copyOf(beats);
    }
}
