package org.isoline.formats;

import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.isoline.formats.channel.SampleBlock;
import org.isoline.formats.channel.Samples;
import org.jspecify.annotations.Nullable;

/**
 * Converts between any two rates with a Kaiser-windowed sinc, without delay. It is flat up to 0.41 of the lower rate,
 * and 80 dB down from 0.49 of it. At an edge, a gap or a missing sample, the last value before it stands in for the rest.
 */
final class Resampler implements Samples {
    /** How far the kernel reaches to each side, in samples of the lower rate. */
    private static final int REACH = 32;

    private static final double CUTOFF = 0.45;
    private static final double KAISER_BETA = 8.3;
    private static final int PHASES = 1024;
    private static final double[] KERNEL = kernel();

    private final Samples source;
    private final double fromHz;
    private final double toHz;
    private final double stretch;
    private final int reach;
    private final double[] weights;
    private Optional<SampleBlock> ahead = Optional.empty();
    private @Nullable SampleBlock window;
    private long next;

    Resampler(Samples source, double fromHz, double toHz) {
        this.source = source;
        this.fromHz = fromHz;
        this.toHz = toHz;
        this.stretch = Math.max(1, fromHz / toHz);
        this.reach = (int) Math.ceil(REACH * stretch);
        this.weights = new double[2 * reach + 1];
    }

    private static double[] kernel() {
        double[] kernel = new double[REACH * PHASES + 1];
        for (int i = 0; i < kernel.length - 1; i++) {
            double x = (double) i / PHASES;
            double sinc = i == 0 ? 2 * Math.PI * CUTOFF : StrictMath.sin(2 * Math.PI * CUTOFF * x) / x;
            kernel[i] = sinc * bessel(KAISER_BETA * Math.sqrt(1 - x * x / (REACH * REACH)));
        }
        return kernel;
    }

    private static double bessel(double x) {
        double sum = 1;
        double term = 1;
        for (int k = 1; k < 30; k++) {
            term *= x * x / (4.0 * k * k);
            sum += term;
        }
        return sum;
    }

    @Override
    public OptionalLong length() {
        return source.length().stream().map(this::firstOutputFrom).findFirst();
    }

    private long firstOutputFrom(long inputSample) {
        return (long) Math.ceil(inputSample * toHz / fromHz);
    }

    @Override
    public Optional<SampleBlock> next() throws IOException {
        while (true) {
            if (ahead.isEmpty()) {
                ahead = source.next();
            }
            if (window != null) {
                boolean goesOn = ahead.isPresent() && ahead.get().firstSample() == window.endSample();
                long ready = firstOutputFrom(window.endSample() - (goesOn ? reach + 1 : 0)) - next;
                if (ready > 0) {
                    return Optional.of(convert(window, (int) Math.min(ready, BLOCK)));
                }
                if (goesOn) {
                    window = extended(window, ahead.get());
                    ahead = Optional.empty();
                    continue;
                }
            }
            if (ahead.isEmpty()) {
                return Optional.empty();
            }
            window = ahead.get();
            next = firstOutputFrom(window.firstSample());
            ahead = Optional.empty();
        }
    }

    private SampleBlock extended(SampleBlock old, SampleBlock more) {
        int kept = Math.min(old.length(), 2 * reach + 4);
        double[][] values = new double[old.values().length][kept + more.length()];
        for (int channel = 0; channel < values.length; channel++) {
            System.arraycopy(old.values()[channel], old.length() - kept, values[channel], 0, kept);
            System.arraycopy(more.values()[channel], 0, values[channel], kept, more.length());
        }
        return new SampleBlock(old.endSample() - kept, values);
    }

    private SampleBlock convert(SampleBlock input, int count) {
        double[][] output = new double[input.values().length][count];
        for (int i = 0; i < count; i++) {
            double at = (next + i) * fromHz / toHz;
            long nearest = Math.round(at);
            double sum = weigh(at - nearest);
            for (int channel = 0; channel < output.length; channel++) {
                output[channel][i] = filter(input.values()[channel], (int) (nearest - input.firstSample())) / sum;
            }
        }
        next += count;
        return new SampleBlock(next - count, output);
    }

    private double weigh(double fraction) {
        double sum = 0;
        for (int k = -reach; k <= reach; k++) {
            double x = Math.abs(k - fraction) * (PHASES / stretch);
            int i = (int) x;
            weights[k + reach] = i + 1 < KERNEL.length ? KERNEL[i] + (x - i) * (KERNEL[i + 1] - KERNEL[i]) : 0;
            sum += weights[k + reach];
        }
        return sum;
    }

    private double filter(double[] values, int centre) {
        double middle = values[Math.max(0, Math.min(centre, values.length - 1))];
        double sum = middle * weights[reach];
        for (int side = -1; side <= 1; side += 2) {
            double value = middle;
            boolean unbroken = true;
            for (int k = side; Math.abs(k) <= reach; k += side) {
                int i = centre + k;
                unbroken = unbroken && i >= 0 && i < values.length && !Double.isNaN(values[i]);
                if (unbroken) {
                    value = values[i];
                }
                sum += value * weights[reach + k];
            }
        }
        return sum;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
