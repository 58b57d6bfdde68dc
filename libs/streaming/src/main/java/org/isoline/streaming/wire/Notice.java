package org.isoline.streaming.wire;

/** What {@code ecg.rejected} reports beside its released reasons. These are {@code UNKNOWN} there, and have their name. */
public enum Notice {
    /** Retention deleted input before the stage had read it. */
    INPUT_LOST,
    /** A producer uses another partitioner than Java's. Its chunks are processed all the same. */
    WRONG_PARTITION
}
