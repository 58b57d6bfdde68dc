package org.isoline.evaluation.rhythm;

import java.util.Comparator;
import java.util.List;

/** A stretch of a record, in seconds. */
record Span(double from, double to) {
    double length() {
        return to - from;
    }

    boolean overlaps(Span other) {
        return from <= other.to && other.from <= to;
    }

    Span widened(double before, double after) {
        return new Span(from - before, to + after);
    }

    /** How much of this lies in any of the others, which may overlap each other. */
    double coveredBy(List<Span> others) {
        double covered = 0;
        double reached = from;
        for (Span other :
                others.stream().sorted(Comparator.comparingDouble(Span::from)).toList()) {
            double end = Math.min(to, other.to);
            covered += Math.max(0, end - Math.max(reached, other.from));
            reached = Math.max(reached, end);
        }
        return covered;
    }
}
