package org.isoline.streaming.wire;

import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.isoline.dsp.Alert;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.jspecify.annotations.Nullable;

/** The topics that carry events, and the one way onto and off them. */
@SuppressWarnings("ImmutableEnumChecker") // A topic does not change.
public enum EventTopic {
    EVENTS(Topics.EVENTS),
    ALERTS(Topics.ALERTS),
    VITALS(Topics.VITALS),
    LIMITS(Topics.LIMITS),
    TEMPLATES(Topics.TEMPLATES);

    private static final Map<String, EventTopic> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toMap(events -> events.topic.name(), events -> events));

    private final Topic<?> topic;

    EventTopic(Topic<?> topic) {
        this.topic = topic;
    }

    public Topic<?> topic() {
        return topic;
    }

    public static Optional<EventTopic> named(String name) {
        return Optional.ofNullable(BY_NAME.get(name));
    }

    /** Hands {@code sink} the event's topic and its value there. */
    public static void encode(Recording recording, Event event, BiConsumer<EventTopic, byte[]> sink) {
        event.sendTo(new Event.Handler() {
            @Override
            public void rWave(RWave rWave) {
                sink.accept(EVENTS, BeatCodec.encode(recording, rWave));
            }

            @Override
            public void tEnd(TEnd tEnd) {
                sink.accept(EVENTS, BeatCodec.encode(recording, tEnd));
            }

            @Override
            public void template(Template template) {
                sink.accept(TEMPLATES, TemplateCodec.encode(recording, template));
            }

            @Override
            public void alert(Alert alert) {
                sink.accept(ALERTS, AlertCodec.encode(recording, alert));
            }

            @Override
            public void limits(LimitsInForce limits) {
                sink.accept(LIMITS, LimitsCodec.encode(recording, limits));
            }

            @Override
            public void vitals(Vitals vitals) {
                sink.accept(VITALS, VitalsCodec.encode(recording, vitals));
            }
        });
    }

    /** The value that closes a recording whose samples reach up to {@code atSample}. */
    public byte[] marker(Recording recording, long atSample, Optional<String> failure) {
        return switch (this) {
            case EVENTS -> BeatCodec.marker(recording, failure);
            case ALERTS -> AlertCodec.marker(recording, failure);
            case VITALS -> VitalsCodec.marker(recording, atSample, failure);
            case LIMITS -> LimitsCodec.marker(recording, atSample, failure);
            case TEMPLATES -> TemplateCodec.marker(recording, failure);
        };
    }

    /** Throws {@link UndecodableException} or {@link ImpossibleException} for a value that is no use. */
    public EventRecord decode(byte @Nullable [] value) {
        return switch (this) {
            case EVENTS -> BeatCodec.decode(value);
            case ALERTS -> AlertCodec.decode(value);
            case VITALS -> VitalsCodec.decode(value);
            case LIMITS -> LimitsCodec.decode(value);
            case TEMPLATES -> TemplateCodec.decode(value);
        };
    }
}
