package org.isoline.streaming.wire;

/** A record or request that decodes, but cannot be true. The message names the field. */
public final class ImpossibleException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    public ImpossibleException(String message) {
        super(message);
    }
}
