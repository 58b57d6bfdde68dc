package org.isoline.report;

import java.util.function.DoubleUnaryOperator;

/** An inline picture. Its coordinates are whole numbers, which keeps the paths short. */
final class Svg {
    private final StringBuilder out = new StringBuilder();

    /** A line of many points. */
    static final class Pen {
        // A wild sample must not lengthen the page.
        private static final long MAX_COORDINATE = 99_999;

        private final StringBuilder data = new StringBuilder();
        private boolean down;
        private long x;
        private long y;

        Pen to(double toX, double toY) {
            long newX = Math.round(toX);
            long newY = Math.max(-MAX_COORDINATE, Math.min(MAX_COORDINATE, Math.round(toY)));
            if (!down) {
                // The step of nothing shows a lone point as a dot.
                data.append('M').append(newX).append(' ').append(newY).append("l0 0");
            } else if (newX != x || newY != y) {
                data.append(newX < x ? "" : " ")
                        .append(newX - x)
                        .append(newY < y ? "" : " ")
                        .append(newY - y);
            }
            down = true;
            x = newX;
            y = newY;
            return this;
        }

        Pen lift() {
            down = false;
            return this;
        }

        /** Draws samples with at most two points for each of {@code columns}, and lifts over those that are missing. */
        Pen trace(float[] samples, int columns, DoubleUnaryOperator xOfIndex, DoubleUnaryOperator yOfValue) {
            int group = (samples.length + columns - 1) / columns;
            for (int first = 0; first < samples.length; first += group) {
                int low = first;
                int high = first;
                boolean missing = false;
                for (int i = first; i < Math.min(samples.length, first + group); i++) {
                    missing |= !Float.isFinite(samples[i]);
                    low = samples[i] < samples[low] ? i : low;
                    high = samples[i] > samples[high] ? i : high;
                }
                if (missing) {
                    lift();
                    continue;
                }
                for (int i : new int[] {Math.min(low, high), Math.max(low, high)}) {
                    to(xOfIndex.applyAsDouble(i), yOfValue.applyAsDouble(samples[i]));
                }
            }
            return lift();
        }
    }

    Svg(String style, int width, int height, String description) {
        out.append(Text.format(
                "<svg class=\"%s\" viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
                style, width, height, Text.escape(description)));
    }

    void path(String style, Pen pen) {
        out.append(Text.format("<path class=\"%s\" d=\"%s\"/>", style, pen.data));
    }

    void path(String style, Pen pen, double width) {
        out.append(Text.format("<path class=\"%s\" stroke-width=\"%.0f\" d=\"%s\"/>", style, width, pen.data));
    }

    void box(String style, double x, double y, double width, double height) {
        out.append(Text.format(
                "<rect class=\"%s\" x=\"%.0f\" y=\"%.0f\" width=\"%.0f\" height=\"%.0f\"/>",
                style, x, y, width, height));
    }

    /** {@code anchor} is start, middle or end. */
    void text(String style, double x, double y, String anchor, String text) {
        out.append(Text.format(
                "<text class=\"%s\" x=\"%.0f\" y=\"%.0f\" text-anchor=\"%s\">%s</text>",
                style, x, y, anchor, Text.escape(text)));
    }

    String finish() {
        return out + "</svg>\n";
    }
}
