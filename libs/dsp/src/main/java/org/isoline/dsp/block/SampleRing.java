package org.isoline.dsp.block;

import org.isoline.dsp.Chunk;
import org.jspecify.annotations.Nullable;

/** The latest samples of one signal, by their index. It allocates nothing while it is written. What never came is NaN. */
public final class SampleRing {
    private float[][] rows;
    private long start;
    private long end;
    private @Nullable Chunk farOff;

    public SampleRing(int rowCount, int capacity) {
        rows = new float[rowCount][capacity];
    }

    public long start() {
        return start;
    }

    public long end() {
        return end;
    }

    public int capacity() {
        return rows[0].length;
    }

    /** Takes a chunk of a signal that is in order. */
    public void write(Chunk chunk) {
        if (chunk.length() == 0) {
            return;
        }
        if (start == end || isFarOff(chunk)) {
            start = chunk.firstSample();
            end = start;
        }
        long newEnd = Math.max(end, chunk.endSample());
        start = Math.max(start, newEnd - capacity());
        for (int row = 0; row < rows.length; row++) {
            float[] ring = rows[row];
            for (long i = Math.max(end, start); i < chunk.firstSample(); i++) {
                ring[slot(i)] = Float.NaN;
            }
            for (long i = Math.max(start, chunk.firstSample()); i < chunk.endSample(); ) {
                int count = (int) Math.min(chunk.endSample() - i, ring.length - slot(i));
                System.arraycopy(chunk.microvolts()[row], (int) (i - chunk.firstSample()), ring, slot(i), count);
                i += count;
            }
        }
        end = newEnd;
    }

    /** Takes a chunk as a device sent it. One with a wild index moves the ring only if the next one agrees with it. */
    public void writeUnsorted(Chunk chunk) {
        Chunk before = farOff;
        farOff = null;
        if (start == end || !isFarOff(chunk)) {
            write(chunk);
        } else if (before != null && before.endSample() == chunk.firstSample()) {
            write(before);
            write(chunk);
        } else {
            farOff = chunk;
        }
    }

    public float at(int row, long sample) {
        return sample < start || sample >= end ? Float.NaN : rows[row][slot(sample)];
    }

    /** What is kept of {@code from} up to {@code to}, in {@code rowCount} rows from {@code firstRow} on. */
    public Chunk copy(long from, long to, int firstRow, int rowCount) {
        long first = Math.max(from, start);
        int length = (int) Math.max(0, Math.min(to, end) - first);
        float[][] values = new float[rowCount][length];
        for (int row = 0; row < rowCount && length > 0; row++) {
            int beforeTurn = Math.min(length, capacity() - slot(first));
            System.arraycopy(rows[firstRow + row], slot(first), values[row], 0, beforeTurn);
            System.arraycopy(rows[firstRow + row], 0, values[row], beforeTurn, length - beforeTurn);
        }
        return new Chunk(first, values);
    }

    /** Keeps the latest samples that fit. */
    public void resize(int capacity) {
        if (capacity != capacity()) {
            Chunk kept = copy(end - capacity, end, 0, rows.length);
            rows = new float[rows.length][capacity];
            start = end;
            write(kept);
        }
    }

    private boolean isFarOff(Chunk chunk) {
        return chunk.firstSample() - end >= capacity() || chunk.endSample() <= end - capacity();
    }

    private int slot(long sample) {
        return (int) (sample % capacity());
    }
}
