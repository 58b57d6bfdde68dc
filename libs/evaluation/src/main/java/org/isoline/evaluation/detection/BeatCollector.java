package org.isoline.evaluation.detection;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.value.Event;
import org.isoline.formats.result.BeatPairing;
import org.isoline.formats.result.ResultWriter;

/** Keeps the beats of one recording, and none of its samples. */
public final class BeatCollector implements ResultWriter, Pipeline.Listener {
    private final List<Beat> beats = new ArrayList<>();
    private final BeatPairing pairing = new BeatPairing(beats::add);

    @Override
    public void raw(Chunk chunk) {}

    @Override
    public void filtered(Chunk chunk) {}

    @Override
    public void averaged(Chunk chunk) {}

    @Override
    public void emit(Event event) {
        if (event instanceof Event.OfRWave r) {
            rWave(r.rWave());
        } else if (event instanceof Event.OfTEnd t) {
            tEnd(t.tEnd());
        }
    }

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
