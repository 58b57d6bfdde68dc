package org.isoline.dsp.stage;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.state.Stateful;
import org.isoline.dsp.value.BedChange;

/**
 * A deterministic state machine for one recording. It never reads a clock, and gives the same results however its
 * input is cut into chunks. Output sample n belongs to input sample n.
 */
public interface Stage extends Stateful {
    /** Takes samples that follow the last ones. */
    void push(Chunk chunk, Output out);

    /** Takes an operator's change, between two chunks. Most stages have nothing to change. */
    default void change(BedChange change, Output out) {}

    /** Hands out all that is still held. Nothing is pushed afterwards. */
    void finish(Output out);
}
