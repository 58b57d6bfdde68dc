package org.isoline.evaluation.detection;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.isoline.dsp.wavelet.MultiscaleEnd;
import org.isoline.evaluation.ScoreTable;

/** The study's four T waves: cubic splines through 11 values, sampled at 250 points of 1 ms that count from 1. */
public final class ModelledWaves {
    private static final int POINTS = 250;
    // In the waves' own unit of 0.1 mV.
    private static final double FLOOR = 0.5;

    private static final List<Wave> WAVES = List.of(
            new Wave("tall", 214.5, List.of(0., 0., .51, 3.8, 8.1, 8.1, 4.96, 1.67, .2, 0., 0.)),
            new Wave("negative", 216.0, List.of(0., 0., -.51, -3.3, -6.1, -7.1, -4.96, -1.67, -.2, 0., 0.)),
            new Wave("two-humped", 225.1, List.of(0., 0., .71, 1.8, 1.6, 1.4, 2.16, 1.67, .4, 0., 0.)),
            new Wave("biphasic", 215.5, List.of(0., 0., -.51, -1.8, -1.6, .4, 2.36, 1.67, .2, 0., 0.)));

    private record Wave(String name, double trueEndMs, List<Double> knots) {}

    private ModelledWaves() {}

    /** The end that each wavelet of {@code multiscale} finds on each wave. */
    public static ScoreTable table() {
        List<String> columns = new ArrayList<>(List.of("wavelet"));
        List<Object> truth = new ArrayList<>(List.of("true end"));
        for (Wave wave : WAVES) {
            columns.add(wave.name);
            truth.add(wave.trueEndMs);
        }
        columns.add("mean absolute error");
        truth.add(Double.NaN);
        ScoreTable table = new ScoreTable("T end of the modelled waves by multiscale, ms", 2, columns).row(truth);
        for (String wavelet : MultiscaleEnd.WAVELETS) {
            MultiscaleEnd method = new MultiscaleEnd(
                    wavelet, MultiscaleEnd.SHORTEST_MS, MultiscaleEnd.LONGEST_MS, MultiscaleEnd.LOBE, 1000);
            List<Object> row = new ArrayList<>(List.of(wavelet));
            double errors = 0;
            for (Wave wave : WAVES) {
                double[] samples = spline(wave.knots);
                double endMs = 1 + method.of(samples, samples.length, largest -> FLOOR);
                errors += Math.abs(endMs - wave.trueEndMs);
                row.add(endMs);
            }
            row.add(errors / WAVES.size());
            table.row(row);
        }
        return table;
    }

    /** The not-a-knot cubic spline through equally spaced values. */
    private static double[] spline(List<Double> y) {
        int last = y.size() - 1;
        IntToDoubleFunction bend = i -> y.get(i - 1) - 2 * y.get(i) + y.get(i + 1);
        // One cubic spans the two outer intervals, which fixes the second derivative between them. The rest follow
        // from m[i - 1] + 4 m[i] + m[i + 1] = 6 bend(i), on which each sweep gains more than a bit.
        double[] m = new double[y.size()];
        m[1] = bend.applyAsDouble(1);
        m[last - 1] = bend.applyAsDouble(last - 1);
        for (int sweep = 0; sweep < 53; sweep++) {
            for (int i = 2; i < last - 1; i++) {
                m[i] = (6 * bend.applyAsDouble(i) - m[i - 1] - m[i + 1]) / 4;
            }
        }
        m[0] = 2 * m[1] - m[2];
        m[last] = 2 * m[last - 1] - m[last - 2];
        double[] wave = new double[POINTS];
        for (int point = 0; point < POINTS; point++) {
            double at = (double) point * last / (POINTS - 1);
            int i = Math.min(last - 1, (int) at);
            double u = at - i;
            double v = 1 - u;
            wave[point] = v * y.get(i) + u * y.get(i + 1) + ((v * v * v - v) * m[i] + (u * u * u - u) * m[i + 1]) / 6;
        }
        return wave;
    }
}
