package org.isoline.dsp.network;

import static org.isoline.dsp.network.FrameLayers.FAST;
import static org.isoline.dsp.network.FrameLayers.SLOW;

import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.Layout;

/**
 * The convolutional network that reads each lead at 100 frames a second. It works at 50 Hz on the shape of the waves, at
 * 12.5 Hz on the last five seconds, and at 50 Hz again on both. Every layer looks back only, so it runs as a stream.
 * It takes all leads and several steps through one layer at a time, so that a weight is fetched once for all of them.
 * {@code frame_network.py} in libs/fitting is its twin.
 */
final class FrameNetwork implements Stateful {
    static final int STEP = 8;
    static final int WAVES = 4;
    static final int PATTERNS = 9;
    /** The rows of one step at 50 Hz. */
    static final int ROWS = STEP / 2;

    private static final int WINDOW = 2 * STEP;
    private static final double HIGH_PASS = 0.98;
    /** So many steps of one lead fit the processor's first cache. */
    private static final int BATCH = 12;

    private static final ThreadLocal<Work> WORK = ThreadLocal.withInitial(Work::new);

    private final FrameLayers layers;
    private final int leads;
    private final Layer[] encoder;
    private final Layer[] context;
    private final Layer[] decoder;
    /** For each lead, the level and the slope of the last eight frames. */
    private final float[][] windows;
    /** The encoder's output of the last step, which the decoder takes in this one. */
    private final float[][] skipped;

    private final double[] previous;
    private final double[] levels;

    /** A row for each lead and time, the leads side by side. It lasts until the thread's next run. */
    static final class Work {
        private static final int MOST = Math.max(BATCH, Layout.MAX_LEADS);

        /** For each two frames: the waves' log odds and then the lead's log weight for each wave, twice. */
        final float[][] waves = new float[MOST * ROWS][FAST];
        /** For each step: the patterns' log odds and then the lead's log weight. */
        final float[][] patterns = new float[MOST][FAST];

        private final Rows encoded = new Rows(MOST * ROWS, FAST);
        private final Rows decoded = new Rows(MOST * ROWS, FAST);
        private final Rows slow = new Rows(MOST, SLOW);
        private final float[] wide = new float[ROWS * FAST];
    }

    /** Values, with a bit for each that is positive. */
    private static final class Rows {
        float[][] values;
        float[][] spare;
        final long[] active;

        Rows(int count, int width) {
            values = new float[count][width];
            spare = new float[count][width];
            active = new long[count];
        }
    }

    /** A residual layer with its memory. */
    private final class Layer implements Stateful {
        private final FrameLayers.Residual weights;
        private final int width;
        /** For each phase of the dilation and each lead, the sums of its next two outputs so far. */
        private final float[] pending;

        private int next;

        Layer(FrameLayers.Residual weights) {
            this.weights = weights;
            width = weights.biases().length;
            pending = new float[2 * weights.dilation() * leads * width];
            for (int i = 0; i < pending.length; i++) {
                pending[i] = weights.biases()[i % width];
            }
        }

        void apply(Rows rows, int count) {
            float[][] x = rows.values;
            float[][] y = rows.spare;
            for (int row = 0; row < count; row++) {
                rows.active[row] = weights.taps().apply(x[row], rows.active[row], pending, next, y[row]);
                next = next + 2 * width == pending.length ? 0 : next + 2 * width;
            }
            rows.values = y;
            rows.spare = x;
        }

        @Override
        public void persist(State state) {
            state.values(pending);
            next = state.number(next);
        }
    }

    FrameNetwork(FrameLayers layers, int leads) {
        this.layers = layers;
        this.leads = leads;
        encoder = withMemory(layers.encoder);
        context = withMemory(layers.context);
        decoder = withMemory(layers.decoder);
        windows = new float[leads][WINDOW];
        skipped = new float[ROWS * leads][FAST];
        previous = new double[leads];
        levels = new double[leads];
        Arrays.fill(previous, Double.NaN);
    }

    private Layer[] withMemory(List<FrameLayers.Residual> weights) {
        return weights.stream().map(Layer::new).toArray(Layer[]::new);
    }

    /** The most steps of one run. */
    int mostSteps() {
        return Math.max(1, BATCH / leads);
    }

    /** Takes so many steps of each lead's frames, in microvolts. A missing frame repeats the last. */
    Work run(double[][] frames, int from, int steps) {
        Work work = WORK.get();
        int slowRows = steps * leads;
        int fastRows = ROWS * slowRows;
        describe(frames, from, ROWS * steps, work.encoded.spare);
        for (int row = 0; row < fastRows; row++) {
            layers.stem.apply(work.encoded.spare[row], (1L << WINDOW) - 1, work.encoded.values[row]);
        }
        pass(encoder, work.encoded, fastRows);
        down(work, slowRows);
        pass(context, work.slow, slowRows);
        for (int row = 0; row < slowRows; row++) {
            layers.patternHead.apply(work.slow.values[row], work.slow.active[row], work.patterns[row]);
        }
        up(work, slowRows);
        pass(decoder, work.decoded, fastRows);
        for (int row = 0; row < fastRows; row++) {
            layers.waveHead.apply(work.decoded.values[row], work.decoded.active[row], work.waves[row]);
        }
        return work;
    }

    private int firstFastRow(int slowRow) {
        return ROWS * slowRow - (ROWS - 1) * (slowRow % leads);
    }

    private void describe(double[][] frames, int from, int times, float[][] rows) {
        for (int lead = 0; lead < leads; lead++) {
            float[] window = windows[lead];
            for (int time = 0; time < times; time++) {
                float[] row = rows[time * leads + lead];
                System.arraycopy(window, 4, row, 0, WINDOW - 4);
                describe(lead, frames[lead][from + 2 * time], row, WINDOW - 4);
                describe(lead, frames[lead][from + 2 * time + 1], row, WINDOW - 2);
                window = row;
            }
            System.arraycopy(window, 0, windows[lead], 0, WINDOW);
        }
    }

    private void describe(int lead, double microvolts, float[] row, int at) {
        double slope = Double.isFinite(microvolts - previous[lead]) ? microvolts - previous[lead] : 0;
        double level = HIGH_PASS * levels[lead] + slope;
        previous[lead] = microvolts;
        // Or a flat line would end in denormal numbers, which are slow.
        levels[lead] = Math.abs(level) < 1e-6 ? 0 : level;
        row[at] = compressed(levels[lead], 100, 15);
        row[at + 1] = compressed(slope, 10, 5);
    }

    private static float compressed(double value, double knee, double scale) {
        return (float) (value / (scale * Math.sqrt(Math.abs(value) + knee)));
    }

    private void pass(Layer[] part, Rows rows, int count) {
        for (int row = 0; row < count; row++) {
            rows.active[row] = layers.kernel.positives(rows.values[row], part[0].width);
        }
        for (Layer layer : part) {
            layer.apply(rows, count);
        }
    }

    private void down(Work work, int slowRows) {
        for (int row = 0; row < slowRows; row++) {
            float[] sums = work.slow.values[row];
            for (int i = 0, fast = firstFastRow(row); i < ROWS; i++, fast += leads) {
                float[] begun = i == 0 ? layers.down.biases() : sums;
                layers.down
                        .product()
                        .apply(work.encoded.values[fast], i * FAST, work.encoded.active[fast], begun, sums);
            }
        }
    }

    /** Adds the encoder's output of one step earlier. */
    private void up(Work work, int slowRows) {
        float[][] encoded = work.encoded.values;
        for (int row = 0; row < slowRows; row++) {
            layers.up.apply(work.slow.values[row], work.slow.active[row], work.wide);
            for (int i = 0, fast = firstFastRow(row); i < ROWS; i++, fast += leads) {
                float[] earlier = row < leads ? skipped[fast] : encoded[fast - skipped.length];
                float[] sums = work.decoded.values[fast];
                for (int channel = 0; channel < FAST; channel++) {
                    sums[channel] = earlier[channel] + work.wide[i * FAST + channel];
                }
            }
        }
        for (int row = 0; row < skipped.length; row++) {
            System.arraycopy(encoded[ROWS * slowRows - skipped.length + row], 0, skipped[row], 0, FAST);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(encoder);
        state.parts(context);
        state.parts(decoder);
        Arrays.stream(windows).forEach(state::values);
        Arrays.stream(skipped).forEach(state::values);
        state.values(previous);
        state.values(levels);
    }
}
