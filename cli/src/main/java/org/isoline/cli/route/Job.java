package org.isoline.cli.route;

import java.util.Optional;
import org.isoline.formats.result.ResultWriter;

/** One recording on its way through the stages. A route calls it from one thread at a time, and closes what it opens. */
public interface Job {
    RecordingFeed feed();

    /** Where the results go; by default, nowhere. */
    default ResultWriter results(RecordingFeed feed) {
        return ResultWriter.NONE;
    }

    /** So many more samples of each lead have been fed. */
    void advanced(long samples);

    /** Called once, after the results are closed. */
    void finished(Optional<RuntimeException> failure);
}
