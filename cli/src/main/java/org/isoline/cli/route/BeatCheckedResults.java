package org.isoline.cli.route;

import java.util.function.Consumer;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Event;
import org.isoline.formats.check.BeatCheck;
import org.isoline.formats.result.ResultWriter;

/** Passes results on, and warns before they are closed if their beats are not those of an ECG. */
public final class BeatCheckedResults implements ResultWriter {
    private final ResultWriter results;
    private final BeatCheck check;
    private final Consumer<String> warnings;
    private long samples;
    private boolean answered;

    public BeatCheckedResults(ResultWriter results, double rateHz, Consumer<String> warnings) {
        this.results = results;
        this.check = new BeatCheck(rateHz);
        this.warnings = warnings;
    }

    @Override
    public void raw(Chunk chunk) {
        samples += chunk.length();
        results.raw(chunk);
    }

    @Override
    public void filtered(Chunk chunk) {
        answered = true;
        results.filtered(chunk);
    }

    @Override
    public void averaged(Chunk chunk) {
        results.averaged(chunk);
    }

    @Override
    public void emit(Event event) {
        if (event instanceof Event.OfRWave beat) {
            check.add(beat.rWave().rSample());
        }
        answered = true;
        results.emit(event);
    }

    @Override
    public void close() {
        // Where no result has come at all, the services are at fault, and not the file.
        if (answered) {
            check.warning(samples).ifPresent(warnings);
        }
        results.close();
    }
}
