package org.isoline.dsp.stage;

import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.alert.Alert;

/** Where a stage puts its results. */
public interface Output {
    void samples(Chunk chunk);

    default void rWave(RWave rWave) {}

    default void tEnd(TEnd tEnd) {}

    default void template(Template template) {}

    default void alert(Alert alert) {}
}
