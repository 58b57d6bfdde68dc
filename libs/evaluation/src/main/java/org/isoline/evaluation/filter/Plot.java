package org.isoline.evaluation.filter;

import java.util.Formatter;
import java.util.Locale;
import java.util.stream.LongStream;
import org.isoline.dsp.value.Decimals;

/** A line chart as SVG, with the x values equally spaced. */
final class Plot {
    private static final int WIDTH = 560;
    private static final int HEIGHT = 190;
    private static final int LEFT = 48;
    private static final int RIGHT = 14;
    private static final int TOP = 22;
    private static final int BOTTOM = 22;

    private final Axis y;
    private final StringBuilder svg = new StringBuilder();

    record Axis(double from, double to, String unit) {
        double share(double value) {
            return Math.max(0, Math.min(1, (value - from) / (to - from)));
        }

        /** Round values, three to eight of them. */
        double[] ticks() {
            double power = StrictMath.pow(10, Math.floor(StrictMath.log10((to - from) / 3)));
            double steps = (to - from) / 3 / power;
            double step = power * (steps >= 5 ? 5 : steps >= 2 ? 2 : 1);
            return LongStream.rangeClosed((long) Math.ceil(from / step), (long) Math.floor(to / step))
                    .mapToDouble(k -> Math.rint(k * step * 1000) / 1000)
                    .toArray();
        }
    }

    Plot(String title, Axis x, Axis y) {
        this.y = y;
        add("<text x='%d' y='13' class='title'>%s (%s over %s)</text>", LEFT, title, y.unit, x.unit);
        for (double tick : x.ticks()) {
            add("<path class='grid' d='M%.1f %dV%d'/>", across(x.share(tick)), TOP, HEIGHT - BOTTOM);
            label(across(x.share(tick)), HEIGHT - 7, "middle", tick);
        }
        for (double tick : y.ticks()) {
            add("<path class='grid' d='M%d %.1fH%d'/>", LEFT, down(tick), WIDTH - RIGHT);
            label(LEFT - 5, down(tick) + 4, "end", tick);
        }
    }

    /** Draws values from one end of the x axis to the other, in the style of this CSS class. */
    Plot line(String style, double[] values) {
        add("<polyline class='%s' points='", style);
        for (int i = 0; i < values.length; i++) {
            add("%.1f,%.1f ", across((double) i / (values.length - 1)), down(values[i]));
        }
        add("'/>");
        return this;
    }

    String svg() {
        return "<svg role='img' viewBox='0 0 " + WIDTH + " " + HEIGHT + "'>" + svg + "</svg>\n";
    }

    private void label(double left, double top, String anchor, double value) {
        add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", left, top, anchor, Decimals.plain(value));
    }

    private static double across(double share) {
        return LEFT + share * (WIDTH - LEFT - RIGHT);
    }

    private double down(double value) {
        return HEIGHT - BOTTOM - y.share(value) * (HEIGHT - TOP - BOTTOM);
    }

    private void add(String format, Object... values) {
        svg.append(new Formatter(Locale.ROOT).format(format, values));
    }
}
