package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;

/** What {@code --format} can ask for. */
public enum OutputFormat {
    CSV,
    WFDB,
    EDF;

    /** Writes one signal into the folder, under this name and the format's ending. */
    RecordWriter<Chunk> signal(Path folder, String name, Provenance source) {
        SignalInfo signal = source.signal();
        return new HoleFilling(
                signal.rateHz(),
                source.firstSample(),
                switch (this) {
                    case CSV -> new SignalCsv(folder.resolve(name + ".csv"), signal.leads());
                    case WFDB -> new Spool(folder.resolve(name + ".hea"), signal, SignalWfdb::write);
                    case EDF -> new Spool(folder.resolve(name + ".edf"), signal, SignalEdf::write);
                });
    }

    /** Writes the beats in the format's own way, if it has one, beside {@code beats.csv}. */
    Optional<RecordWriter<Beat>> marks(Path folder, Provenance source) {
        return this == WFDB
                ? Optional.of(new WfdbMarks(
                        folder.resolve(source.name() + ".isoline"),
                        source.signal().rateHz()))
                : Optional.empty();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
