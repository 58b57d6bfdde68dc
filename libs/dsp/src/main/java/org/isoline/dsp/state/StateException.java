package org.isoline.dsp.state;

/** Saved state that is damaged, or that a newer release wrote. */
public final class StateException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public StateException(String message) {
        super(message);
    }
}
