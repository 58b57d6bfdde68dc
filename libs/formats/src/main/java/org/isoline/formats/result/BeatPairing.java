package org.isoline.formats.result;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.isoline.dsp.Beat;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;

/** Joins each R wave with its T end. */
public final class BeatPairing {
    private final Deque<RWave> awaiting = new ArrayDeque<>();
    private final Consumer<Beat> beats;

    public BeatPairing(Consumer<Beat> beats) {
        this.beats = beats;
    }

    public void rWave(RWave rWave) {
        awaiting.add(rWave);
    }

    /** A T end whose R has expired from its topic makes no beat. */
    public void tEnd(TEnd tEnd) {
        if (!awaiting.isEmpty() && awaiting.getFirst().rSample() == tEnd.rSample()) {
            beats.accept(new Beat(awaiting.removeFirst(), tEnd));
        }
    }

    /** Hands out the beats of an unfinished recording that have no T end yet. */
    public void finish() {
        while (!awaiting.isEmpty()) {
            tEnd(TEnd.missing(awaiting.getFirst().rSample(), TEnd.Reason.UNKNOWN));
        }
    }
}
