package org.isoline.formats.check;

import java.util.Optional;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.RWave;
import org.isoline.formats.SignalInfo;

/** Looks for beats in a recording that no pipeline runs on, and stops once they are plausible. */
public final class BeatSearch {
    private static final double SEARCHED_SECONDS = 30;

    private final double rateHz;
    private final BeatCheck check;
    private final Pipeline pipeline;
    private long samples;
    private boolean plausible;

    public BeatSearch(SignalInfo signal) {
        this.rateHz = signal.rateHz();
        this.check = new BeatCheck(rateHz);
        this.pipeline = new Pipeline(
                PipelineSpec.profile("diagnostic"), rateHz, signal.leads().size(), new Pipeline.Listener() {
                    @Override
                    public void rWave(RWave rWave) {
                        check.add(rWave.rSample());
                    }
                });
    }

    public void push(Chunk chunk) {
        if (!plausible) {
            pipeline.pushAfterHole(chunk);
            samples += chunk.length();
            plausible = samples >= SEARCHED_SECONDS * rateHz
                    && check.warning(samples).isEmpty();
        }
    }

    /** Ends the search. */
    public Optional<String> warning() {
        pipeline.finish();
        return check.warning(samples);
    }
}
