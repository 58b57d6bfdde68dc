package org.isoline.cli.bench;

import java.util.Optional;

/** The way that the beds' chunks take into the system. */
interface Transport extends AutoCloseable {
    /** Sends a bed's next chunk, and does not wait for the answer. */
    void send(int bed, long index, boolean end);

    /** The first error after which a chunk will never arrive. */
    Optional<Throwable> failure();

    @Override
    void close();
}
