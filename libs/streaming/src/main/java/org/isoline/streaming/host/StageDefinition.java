package org.isoline.streaming.host;

import java.util.Set;
import java.util.function.Function;
import org.isoline.dsp.stage.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.streaming.wire.SignalTopic;

/**
 * All that tells one stage service from another. The one that reads {@code ecg.raw} faces the devices: it puts their
 * chunks in order, and ends the recordings that fall silent.
 *
 * @param sideOutputs the topics that it writes beside its samples
 */
public record StageDefinition(
        String name, SignalTopic input, Function<Plan, Stage> stage, SignalTopic output, Set<SideOutput> sideOutputs) {
    /** A topic that a stage writes beside its samples. */
    public enum SideOutput {
        EVENTS,
        TEMPLATES
    }

    boolean facesDevices() {
        return input == SignalTopic.RAW;
    }
}
