package org.isoline.dsp;

/** A pipeline that cannot be built. The message names the setting and what would be valid. */
public final class SpecException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public SpecException(String message) {
        super(message);
    }
}
