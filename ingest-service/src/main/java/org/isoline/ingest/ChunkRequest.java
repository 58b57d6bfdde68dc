package org.isoline.ingest;

import io.micronaut.serde.annotation.Serdeable;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.formats.Unit;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.ImpossibleException;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.jspecify.annotations.Nullable;

/** The JSON body of a chunk. */
@Serdeable
record ChunkRequest(
        @Nullable String startedAt,
        @Nullable Long firstSample,
        @Nullable Double rateHz,
        @Nullable List<@Nullable String> leads,
        @Nullable String unit,
        @Nullable List<@Nullable List<@Nullable Double>> samples,
        @Nullable String profile,
        @Nullable Map<String, @Nullable String> pipeline,
        @Nullable Boolean end) {

    /** Throws {@link ImpossibleException} or {@link SpecException}, naming the field. */
    Envelope toEnvelope(String streamId) {
        PipelineSpec spec = PipelineSpec.profile(Objects.requireNonNullElse(profile, "monitor"));
        if (pipeline != null) {
            for (Map.Entry<String, @Nullable String> setting : pipeline.entrySet()) {
                spec = spec.with(setting.getKey(), given(setting.getValue(), "pipeline." + setting.getKey()));
            }
        }
        List<String> names = given(leads, "leads").stream()
                .map(lead -> given(lead, "a name in leads"))
                .toList();
        Recording recording =
                new Recording(streamId, start(), given(rateHz, "rateHz"), names, spec.toString(), true).resolved();
        Chunk chunk = new Chunk(given(firstSample, "firstSample"), microvolts());
        SignalTopic.checkFinite(chunk);
        return new Envelope(recording, chunk, false, end != null && end);
    }

    private Instant start() {
        try {
            return OffsetDateTime.parse(given(startedAt, "startedAt")).toInstant();
        } catch (DateTimeParseException e) {
            throw new ImpossibleException("startedAt must be a time with its offset, such as 2026-01-01T08:00:00Z");
        }
    }

    private float[][] microvolts() {
        double factor = Unit.named(given(unit, "unit"))
                .orElseThrow(() -> new ImpossibleException("unit must be uV, mV or V"))
                .microvolts();
        float[][] microvolts = new float[given(samples, "samples").size()][];
        for (int lead = 0; lead < microvolts.length; lead++) {
            List<@Nullable Double> values = given(given(samples, "samples").get(lead), "an array in samples");
            microvolts[lead] = new float[values.size()];
            for (int i = 0; i < values.size(); i++) {
                Double value = values.get(i);
                microvolts[lead][i] = value == null ? Float.NaN : (float) (value * factor);
            }
        }
        if (microvolts.length == 0 || Arrays.stream(microvolts).anyMatch(lead -> lead.length != microvolts[0].length)) {
            throw new ImpossibleException("samples must hold one array for each lead, all of one length");
        }
        return microvolts;
    }

    private static <T> T given(@Nullable T value, String field) {
        if (value == null) {
            throw new ImpossibleException(field + " is missing");
        }
        return value;
    }
}
