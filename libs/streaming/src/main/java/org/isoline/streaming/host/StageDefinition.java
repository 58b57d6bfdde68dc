package org.isoline.streaming.host;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.isoline.dsp.stage.Plan;
import org.isoline.dsp.stage.Stage;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Alerts;
import org.isoline.streaming.wire.Events;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.isoline.streaming.wire.Templates;

/**
 * All that tells one stage service from another. The one that reads {@code ecg.raw} faces the devices: it puts their
 * chunks in order, and ends the recordings that fall silent. The one that writes alerts also raises that of a silent device.
 *
 * @param stages reads the service's own settings, and gives what builds the stage of each recording
 * @param sideOutputs the topics that it writes beside its samples
 */
public record StageDefinition(
        String name,
        SignalTopic input,
        Function<Settings, Function<Plan, Stage>> stages,
        SignalTopic output,
        List<SideOutput> sideOutputs) {
    /** A topic that a stage writes beside its samples. */
    @SuppressWarnings("ImmutableEnumChecker") // Neither a topic nor an encoder changes.
    public enum SideOutput {
        EVENTS(Topics.EVENTS, Events::marker),
        ALERTS(Topics.ALERTS, Alerts::marker),
        TEMPLATES(Topics.TEMPLATES, Templates::marker);

        final Topic<?> topic;
        final BiFunction<Recording, Optional<String>, byte[]> marker;

        SideOutput(Topic<?> topic, BiFunction<Recording, Optional<String>, byte[]> marker) {
            this.topic = topic;
            this.marker = marker;
        }
    }

    boolean facesDevices() {
        return input == SignalTopic.RAW;
    }
}
