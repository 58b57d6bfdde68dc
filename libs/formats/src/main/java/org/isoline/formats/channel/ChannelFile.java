package org.isoline.formats.channel;

import java.io.IOException;
import java.util.List;

/** A file whose header has been read. It holds nothing open. */
public interface ChannelFile {
    /** The format, and what was understood of its layout, in one line. */
    String format();

    List<Channel> channels();

    /** Whether the format is used for all kinds of signals, so that an unknown label is no ECG. */
    default boolean namesItsEcg() {
        return false;
    }

    /** Reads these channels at the highest of their rates. A slower one repeats its samples. */
    Samples read(int[] chosen) throws IOException;
}
