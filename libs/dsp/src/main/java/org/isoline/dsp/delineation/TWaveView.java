package org.isoline.dsp.delineation;

import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.network.Features;
import org.isoline.dsp.value.Layout;

/**
 * One lead's ST segment and T wave, smoothed, and what speaks for or against an end at each point: the flank before it
 * and the calm after it, the area under a sliding window, the tangent at the steepest flank, and the time since the
 * QRS complex. All is measured against the wave's own size and direction.
 */
final class TWaveView {
    static final int FEATURES = 38;

    private static final int[] KNOTS = {-24, -17, -12, -9, -6, -4, -2, 0, 2, 4, 6, 9, 13, 18, 23};
    private static final int AREA_POINTS = 12;
    private static final double SIZE_CEILING_UV = 150;

    private final TEndSearch search;
    private final double[] x;
    private final int start;
    private final double isoline;
    private final double size;
    private final double noise;
    private final double[] travelled;
    private final int[] steepestBefore;
    private final double[] slopeAfter;
    private final double[] area;
    private final int extreme;
    private double largestArea = 1e-9;

    /** The lead must have every sample from the R to the last one of the search. This lasts until the scratch is closed. */
    TWaveView(Scratch scratch, double[] lead, int r, TEndSearch search, Layout layout) {
        this.search = search;
        int first = GapInterpolation.lastMissing(lead, r) + 1;
        x = search.grid().readSmoothed(scratch, lead, layout.rateHz(), first, search.lastSample());
        start = Math.min(search.qrsEnd() + 3, search.first() - 1);
        isoline = x[Math.max(1, search.qrsOnset() - 2)];
        int last = search.last();
        travelled = scratch.zeros(last + 1);
        steepestBefore = new int[last + 1];
        slopeAfter = scratch.zeros(last + 1);
        area = scratch.zeros(last + 1);
        steepestBefore[start] = start + 1;
        int top = start;
        int bottom = start;
        double rough = 0;
        for (int i = start + 1; i <= last; i++) {
            top = x[i] > x[top] ? i : top;
            bottom = x[i] < x[bottom] ? i : bottom;
            travelled[i] = travelled[i - 1] + Math.abs(x[i] - x[i - 1]);
            steepestBefore[i] = Math.abs(slope(i)) > Math.abs(slope(steepestBefore[i - 1])) ? i : steepestBefore[i - 1];
            rough += Math.abs(x[i - 2] - 4 * x[i - 1] + 6 * x[i] - 4 * x[i + 1] + x[i + 2]);
            double under = 0;
            for (int j = Math.max(start, i - AREA_POINTS); j < i; j++) {
                under += x[j] - x[i];
            }
            area[i] = under;
            largestArea = Math.max(largestArea, Math.abs(area[i]));
        }
        for (int i = last - 1; i >= start; i--) {
            slopeAfter[i] = Math.max(slopeAfter[i + 1], Math.abs(slope(i + 1)));
        }
        size = x[top] - x[bottom] + 1e-3;
        noise = rough / (last - start);
        extreme = Math.abs(x[top] - isoline) > Math.abs(x[bottom] - isoline) ? top : bottom;
    }

    /** From the lowest point to the highest, in microvolts. */
    double size() {
        return size;
    }

    /** The roughness that no T wave has, in microvolts. */
    double noise() {
        return noise;
    }

    /** The change over 20 ms around a point. */
    double slope(int point) {
        return x[point + 1] - x[point - 1];
    }

    TShape shape(int end) {
        return TShape.of(x, Math.min(start, end - 2), end);
    }

    /** The fraction of a step by which the true peak lies after this point. */
    double peakOffset(int point) {
        double bend = 2 * x[point] - x[point - 1] - x[point + 1];
        return Math.abs(slope(point)) < Math.abs(bend) ? slope(point) / (2 * bend) : 0;
    }

    void describe(int at, double largestSize, Features features) {
        double sign = x[at - 6] + x[at - 3] < 2 * x[at] ? -1 : 1;
        for (int i = 1; i < KNOTS.length; i++) {
            // The QRS complex is left out, or the network would learn to recognise patients by it.
            double step = x[Math.max(start, at + KNOTS[i])] - x[Math.max(start, at + KNOTS[i - 1])];
            features.addSquashed(sign * step, 0.25 * size);
        }
        addShape(at, sign, features);
        addTimes(at, features);
        features.addRatio(Math.min(size, SIZE_CEILING_UV), SIZE_CEILING_UV);
        features.addRatio(size, largestSize);
        features.addSquashed(noise, 0.03 * size);
        features.addSquashed(travelled[search.last()] - size, 2 * size);
    }

    private void addShape(int at, double sign, Features features) {
        int flank = steepestBefore[at];
        double steepest = Math.abs(slope(steepestBefore[search.last()])) + 1e-3;
        features.addSquashed(sign * (x[at] - isoline), 0.5 * size);
        features.addSquashed(sign * (x[start] - isoline), size);
        features.addSquashed(sign * (x[extreme] - x[at]), size);
        features.addSquashed(at - extreme, 12);
        features.add(travelled[at] / (travelled[search.last()] + 1e-3));
        features.add(sign * area[at] / largestArea);
        features.add(sign * slope(flank) / steepest);
        features.addSquashed(at - flank, 8);
        features.add(slopeAfter[at] / steepest);
        features.add(sign * slope(at) / steepest);
        // How far the point lies after the one where the tangent at that flank reaches its level.
        double reached = flank + 2 * Math.abs(x[at] - x[flank]) / (Math.abs(slope(flank)) + 1e-3);
        features.addSquashed(at - reached, 4);
        features.addSquashed(Math.abs(slope(at - 2)) - Math.abs(slope(at + 2)), 0.3 * steepest);
    }

    private void addTimes(int at, Features features) {
        double qt = (at - (search.qrsOnset() + TEndSearch.R - 4) / 2.0) * TEndSearch.STEP_SECONDS;
        double corrected = qt / Math.sqrt(search.cycleSeconds());
        features.addSquashed(qt - 0.4, 0.3);
        features.addSquashed(corrected - 0.43, 0.15);
        features.addSquashed(Math.abs(corrected - 0.43), 0.15);
        features.addSquashed(search.cycleSeconds() - 0.8, 0.5);
        features.addSquashed(search.qrsWidth() - 10, 8);
        features.addSquashed(at - search.qrsEnd() - 25, 25);
        features.add(Math.min(search.nextR() - at, 40) / 40);
        features.add(Math.min(search.grid().pointAt(search.lastSample()) - at, 10) / 10);
    }
}
