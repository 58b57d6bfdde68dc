package org.isoline.formats.result;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.stage.PipelineOutput;
import org.isoline.dsp.value.Event;

/**
 * Takes the results of one recording. Each kind comes in order, but the kinds come in any order among each other, except
 * that an R wave comes before its T end.
 */
public interface ResultWriter extends PipelineOutput, AutoCloseable {
    /** Keeps nothing. */
    ResultWriter NONE = new ResultWriter() {
        @Override
        public void raw(Chunk chunk) {}

        @Override
        public void filtered(Chunk chunk) {}

        @Override
        public void averaged(Chunk chunk) {}

        @Override
        public void emit(Event event) {}

        @Override
        public void close() {}
    };

    void raw(Chunk chunk);

    @Override
    void close();
}
