package org.isoline.cli.system;

import java.util.Arrays;
import java.util.Objects;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;

/** All results of a recording, boiled down so that one wrong, missing or doubled bit shows, and the chunking does not. */
final class Digest implements Pipeline.Listener {
    private final long[] hashes = new long[4];
    private final long[] counts = new long[4];

    @Override
    public void filtered(Chunk chunk) {
        samples(0, chunk);
    }

    @Override
    public void averaged(Chunk chunk) {
        samples(1, chunk);
    }

    @Override
    public void rWave(RWave rWave) {
        add(2, rWave.toString().hashCode());
    }

    @Override
    public void tEnd(TEnd tEnd) {
        add(2, tEnd.toString().hashCode());
    }

    @Override
    public void template(Template t) {
        add(
                3,
                Objects.hash(
                        t.shape(),
                        t.atSample(),
                        t.beatCount(),
                        Arrays.deepHashCode(t.microvolts()),
                        t.noiseUv(),
                        t.qtMs()));
    }

    /** Latecomers are part of the plan. */
    @Override
    public void rejected(Chunk chunk, String reason) {}

    long events() {
        return counts[2];
    }

    private void samples(int kind, Chunk chunk) {
        for (int i = 0; i < chunk.length(); i++) {
            long frame = chunk.firstSample() + i;
            for (float[] lead : chunk.microvolts()) {
                frame = frame * 1_000_003 + Float.floatToIntBits(lead[i]);
            }
            add(kind, frame);
        }
    }

    private void add(int kind, long value) {
        hashes[kind] = hashes[kind] * 0x9E3779B97F4A7C15L + value;
        counts[kind]++;
    }

    @Override
    public String toString() {
        return "filtered, averaged, events, templates: counts " + Arrays.toString(counts) + ", hashes "
                + Arrays.toString(hashes);
    }
}
