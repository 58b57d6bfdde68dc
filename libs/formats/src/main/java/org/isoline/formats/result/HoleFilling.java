package org.isoline.formats.result;

import java.util.Arrays;
import java.util.Collections;
import org.isoline.dsp.Chunk;
import org.isoline.formats.channel.Holes;

/** Writes a short hole as missing samples, as the pipeline does, so that the raw signal has the rows of the others. */
final class HoleFilling implements RecordWriter<Chunk> {
    private final double rateHz;
    private final RecordWriter<Chunk> writer;
    private long position;

    HoleFilling(double rateHz, long firstSample, RecordWriter<Chunk> writer) {
        this.position = firstSample;
        this.rateHz = rateHz;
        this.writer = writer;
    }

    @Override
    public void write(Chunk chunk) {
        if (chunk.length() == 0) {
            return;
        }
        if (Holes.isShort(chunk.firstSample() - position, rateHz)) {
            float[] missing = new float[(int) (chunk.firstSample() - position)];
            Arrays.fill(missing, Float.NaN);
            writer.write(new Chunk(
                    position,
                    Collections.nCopies(chunk.microvolts().length, missing).toArray(float[][]::new)));
        }
        writer.write(chunk);
        position = chunk.endSample();
    }

    @Override
    public void close() {
        writer.close();
    }
}
