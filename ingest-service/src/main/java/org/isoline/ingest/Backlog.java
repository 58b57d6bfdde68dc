package org.isoline.ingest;

import java.util.concurrent.atomic.AtomicLong;

/** Bounds the bytes that have come in, and that Kafka has not yet taken. */
final class Backlog {
    /** What a request costs besides its body, so that many tiny ones are bounded too. */
    static final int OVERHEAD_BYTES = 4096;

    private final long limit;
    private final AtomicLong pending = new AtomicLong();

    Backlog(long limit) {
        this.limit = limit;
    }

    long pendingBytes() {
        return pending.get();
    }

    /** One chunk's part of the backlog. Closing it twice is harmless. */
    final class Share implements AutoCloseable {
        private long bytes;
        private boolean closed;

        /** Throws a {@link Refusal} if there is no room. */
        synchronized void grow(int more) {
            long wanted = more + (bytes == 0 ? (long) OVERHEAD_BYTES : 0);
            if (closed || pending.getAndUpdate(now -> now + wanted > limit ? now : now + wanted) + wanted > limit) {
                throw Refusal.unavailable("too much is waiting for Kafka");
            }
            bytes += wanted;
        }

        @Override
        public synchronized void close() {
            pending.addAndGet(-bytes);
            bytes = 0;
            closed = true;
        }
    }
}
