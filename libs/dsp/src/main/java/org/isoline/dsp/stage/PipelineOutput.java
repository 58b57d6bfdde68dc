package org.isoline.dsp.stage;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Event;

/** Where the results of all stages of one recording go. */
public interface PipelineOutput {
    void filtered(Chunk chunk);

    void averaged(Chunk chunk);

    void emit(Event event);
}
