package org.isoline.dsp.stage;

import java.util.function.Consumer;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Event;

/** Where a stage puts its results. */
public interface Output {
    void samples(Chunk chunk);

    void emit(Event event);

    static Output of(Consumer<Chunk> samples, Consumer<Event> events) {
        return new Output() {
            @Override
            public void samples(Chunk chunk) {
                samples.accept(chunk);
            }

            @Override
            public void emit(Event event) {
                events.accept(event);
            }
        };
    }
}
