package org.isoline.dsp.state;

/** Something whose state can be saved, and restored into a new instance that was built with the same settings. */
public interface Stateful {
    /** Passes every field that changes through {@code state}: {@code count = state.number(count)}. */
    void persist(State state);
}
