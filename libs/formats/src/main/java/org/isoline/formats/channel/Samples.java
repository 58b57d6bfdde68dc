package org.isoline.formats.channel;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.OptionalLong;

/** The values of some channels, in each channel's own unit. */
public interface Samples extends Closeable {
    /** The values of each channel in a block, roughly: few enough to stay in the cache. */
    int BLOCK = 4096;
    /** Over 30 years at 2000 Hz, and the most that the topics carry. */
    long MAX_LENGTH = 1L << 41;

    /** The warning for a file that has fewer samples than its header states. */
    static String truncated(Path file, long found, long stated) {
        return file + ": is truncated after " + found + " of its " + stated
                + " samples; what is there is used, and a new copy may have the rest";
    }

    /** The index after the last sample, if that is known before reading. */
    OptionalLong length();

    /** The next block, which is never empty. The index jumps across a gap, and never goes back. */
    Optional<SampleBlock> next() throws IOException;
}
