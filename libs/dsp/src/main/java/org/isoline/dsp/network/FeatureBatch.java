package org.isoline.dsp.network;

import java.util.List;
import org.isoline.dsp.block.Scratch;

/** The features of several cases in the same leads, laid out so that a network can take them all at once. */
public final class FeatureBatch {
    final int count;
    final int leadCount;
    /** A row for each feature, and a column for each lead of each case. */
    final float[][] rows;

    /** They last until the scratch is closed. */
    public FeatureBatch(Scratch scratch, int count, int leadCount, int features) {
        this.count = count;
        this.leadCount = leadCount;
        this.rows = scratch.floats(features, count * leadCount);
    }

    public void set(int index, int lead, float[] features) {
        int column = column(index, lead);
        for (int i = 0; i < rows.length; i++) {
            rows[i][column] = features[i];
        }
    }

    /** A copy of one case, lead by lead. */
    public List<float[]> get(int index) {
        float[][] leads = new float[leadCount][rows.length];
        for (int lead = 0; lead < leadCount; lead++) {
            read(rows, column(index, lead), leads[lead]);
        }
        return List.of(leads);
    }

    int column(int index, int lead) {
        return index * leadCount + lead;
    }

    static void read(float[][] rows, int column, float[] values) {
        for (int i = 0; i < rows.length; i++) {
            values[i] = rows[i][column];
        }
    }
}
