package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.Optional;

/** What {@code --format} can ask for. */
public enum OutputFormat {
    CSV;

    /** Writes one signal into the folder, under this name and the format's ending. */
    SignalWriter signal(Path folder, String name, Provenance source) {
        return new SignalCsv(folder.resolve(name + ".csv"), source.signal().leads());
    }

    /** Writes the beats in the format's own way, if it has one, beside {@code beats.csv}. */
    Optional<ResultWriter> marks(Path folder, Provenance source) {
        return Optional.empty();
    }
}
