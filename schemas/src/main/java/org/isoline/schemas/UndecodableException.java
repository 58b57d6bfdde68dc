package org.isoline.schemas;

/** Bytes that are not a record of the topic's type. */
public final class UndecodableException extends RuntimeException {
    private static final long serialVersionUID = 1;

    UndecodableException(String message) {
        super(message);
    }
}
