package org.isoline.cli.bench;

/** How long the results stay late after the start, or after the process has stood still. All times are seconds of the run. */
final class CatchUp {
    /** A result with a longer latency is late. */
    static final double LATE_SECONDS = 1.5;

    /** The load looks at the clock many times a second. */
    private static final double SHORTEST_STALL_SECONDS = 10;

    private double lastTick;
    private double stallSeconds;
    private double since;
    private double lastLate;

    void tick(double now) {
        if (now - lastTick >= SHORTEST_STALL_SECONDS) {
            stallSeconds = now - lastTick;
            since = now;
        }
        lastTick = now;
    }

    void result(double due, double now) {
        if (now - due > LATE_SECONDS) {
            lastLate = now;
        }
    }

    /** The length of the last stall; 0 without one. */
    double stallSeconds() {
        return stallSeconds;
    }

    /** From the end of that stall, or from the start, to the last late result; 0 if none came after. */
    double seconds() {
        return Math.max(0, lastLate - since);
    }
}
