package org.isoline.archive;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * Spreads a commit over a few seconds. That of a full ward is a second of work, which in one piece would hold up the
 * alerts of the stages that share its processor.
 */
final class Pauses implements Runnable {
    private static final long WORK_NANOS = Duration.ofMillis(10).toNanos();
    private static final long PAUSE_NANOS = Duration.ofMillis(30).toNanos();

    private final LongSupplier clock;
    private final LongConsumer sleep;
    private long leftNanos;
    private long workingSince;

    Pauses() {
        this(System::nanoTime, LockSupport::parkNanos);
    }

    Pauses(LongSupplier clock, LongConsumer sleep) {
        this.clock = clock;
        this.sleep = sleep;
    }

    /** Starts a commit, whose pauses may add up to this. */
    void allow(Duration total) {
        leftNanos = total.toNanos();
        workingSince = clock.getAsLong();
    }

    @Override
    public void run() {
        if (leftNanos >= PAUSE_NANOS && clock.getAsLong() - workingSince >= WORK_NANOS) {
            sleep.accept(PAUSE_NANOS);
            leftNanos -= PAUSE_NANOS;
            workingSince = clock.getAsLong();
        }
    }
}
