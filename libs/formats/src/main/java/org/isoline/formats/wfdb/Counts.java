package org.isoline.formats.wfdb;

import java.io.Closeable;
import java.io.IOException;
import java.util.OptionalLong;

/** The counts of one signal file, frame after frame, and within a frame signal after signal. */
interface Counts extends Closeable {
    /** The frames in the file, if it says. */
    OptionalLong frames();

    /** Fills the array as far as the file goes, and returns how far that is. */
    int read(int[] counts, int wanted) throws IOException;
}
