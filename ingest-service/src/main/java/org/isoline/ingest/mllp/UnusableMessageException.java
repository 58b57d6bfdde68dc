package org.isoline.ingest.mllp;

/** A message that cannot be used. The text names a field and never quotes one. */
public final class UnusableMessageException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public UnusableMessageException(String problem) {
        super(problem, null, false, false);
    }
}
