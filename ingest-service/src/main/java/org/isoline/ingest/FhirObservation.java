package org.isoline.ingest;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.value.Layout;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.SampleClockFit;

/**
 * The ECG in a FHIR R4 Observation. Nothing else of it is kept, neither its subject nor its narrative.
 *
 * @param chunk its samples, from index 0
 */
record FhirObservation(Instant effective, double rateHz, List<String> leads, boolean calibrated, Chunk chunk) {
    // Samples are one string, so an Observation has few tokens, and the limit bounds the tree.
    private static final ObjectMapper JSON = JsonMapper.builder(JsonFactory.builder()
                    .streamReadConstraints(StreamReadConstraints.builder()
                            .maxTokenCount(100_000)
                            .maxStringLength(IngestLimits.BODY_CEILING)
                            .build())
                    .build())
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .build();
    /** In ISO/IEEE 11073-10101, a lead's potential and the lead itself are these codes plus the lead's number. */
    private static final List<Integer> MDC_BASES = List.of(131_328, 131_072);

    private static final Map<Integer, String> MDC_LEADS = Map.ofEntries(
            Map.entry(1, "I"),
            Map.entry(2, "II"),
            Map.entry(3, "V1"),
            Map.entry(4, "V2"),
            Map.entry(5, "V3"),
            Map.entry(6, "V4"),
            Map.entry(7, "V5"),
            Map.entry(8, "V6"),
            Map.entry(61, "III"),
            Map.entry(62, "aVR"),
            Map.entry(63, "aVL"),
            Map.entry(64, "aVF"));

    /** {@code assumed} is the unit of values whose origin names none. */
    static FhirObservation parse(byte[] body, Unit assumed) {
        JsonNode root;
        try {
            root = JSON.readTree(body);
        } catch (IOException e) {
            throw JsonChunk.notJson(e);
        }
        if (!root.path("resourceType").asText().equals("Observation")) {
            throw Refusal.bad("resourceType", "must be Observation");
        }
        Leads leads = new Leads(assumed);
        leads.add(root, "");
        for (int i = 0; i < root.path("component").size(); i++) {
            leads.add(root.path("component").path(i), "component[" + i + "].");
        }
        if (leads.names.isEmpty()) {
            throw Refusal.bad(
                    "valueSampledData",
                    "is missing: neither the Observation nor a component of it has samples of an ECG");
        }
        return new FhirObservation(
                effective(root),
                leads.rateHz,
                leads.names,
                leads.calibrated,
                JsonChunk.chunk(0, leads.microvolts, Unit.MICROVOLT));
    }

    private static Instant effective(JsonNode root) {
        for (String field : List.of("effectiveDateTime", "effectiveInstant", "effectivePeriod.start")) {
            JsonNode time = root.at("/" + field.replace('.', '/'));
            if (!time.isMissingNode()) {
                return JsonChunk.time(field, time.asText());
            }
        }
        throw Refusal.bad(
                "effectiveDateTime",
                "is missing; give it, effectiveInstant or effectivePeriod.start as the time of the first sample");
    }

    private static final class Leads {
        final List<String> names = new ArrayList<>();
        final List<double[]> microvolts = new ArrayList<>();
        final Unit assumed;
        double rateHz;
        boolean calibrated = true;

        Leads(Unit assumed) {
            this.assumed = assumed;
        }

        void add(JsonNode holder, String path) {
            JsonNode sampled = holder.path("valueSampledData");
            String at = path + "valueSampledData.";
            Optional<String> name = name(holder.path("code"));
            Optional<Unit> unit = unit(sampled.path("origin"));
            if (sampled.isMissingNode()
                    || unit.isEmpty()
                    || name.filter(label -> LeadNames.kind(label) == LeadNames.Kind.OTHER)
                            .isPresent()) {
                return;
            }
            double rate = rateHz(sampled.path("period"), at + "period");
            if (!names.isEmpty() && rate != rateHz) {
                throw Refusal.bad(at + "period", "must be the same in every lead");
            }
            double dimensions = number(sampled.path("dimensions"), at + "dimensions", 1);
            if (dimensions < 1 || dimensions != Math.rint(dimensions) || names.size() + dimensions > Layout.MAX_LEADS) {
                throw Refusal.bad(
                        at + "dimensions",
                        "must be a whole number from 1, with at most " + Layout.MAX_LEADS + " leads in all");
            }
            double origin = number(sampled.path("origin").path("value"), at + "origin.value", 0);
            double factor = number(sampled.path("factor"), at + "factor", 1);
            double[] points = points(sampled.path("data"), at + "data");
            int stride = (int) dimensions;
            if (points.length % stride != 0
                    || (!names.isEmpty() && points.length / stride != microvolts.get(0).length)) {
                throw Refusal.bad(
                        at + "data",
                        "must have as many points for each lead as the others have; write E for a missing one");
            }
            for (int dimension = 0; dimension < stride; dimension++) {
                int first = dimension;
                names.add(stride == 1 ? name.orElse("ECG") : "ECG" + (names.size() + 1));
                microvolts.add(IntStream.range(0, points.length / stride)
                        .mapToDouble(i -> (origin + factor * points[first + i * stride])
                                * unit.get().microvolts())
                        .toArray());
            }
            rateHz = rate;
            calibrated &= unit.get() != Unit.COUNT;
        }

        /** Empty if the origin is in something other than a voltage. */
        private Optional<Unit> unit(JsonNode origin) {
            List<String> stated = Stream.of("code", "unit")
                    .map(field -> origin.path(field).asText())
                    .filter(text -> !text.isEmpty())
                    .toList();
            return stated.isEmpty()
                    ? Optional.of(assumed)
                    : stated.stream().flatMap(text -> Unit.named(text).stream()).findFirst();
        }
    }

    private static Optional<String> name(JsonNode concept) {
        List<String> words = new ArrayList<>();
        for (JsonNode coding : concept.path("coding")) {
            if (coding.path("system").asText().matches(".*(2\\.16\\.840\\.1\\.113883\\.6\\.24|11073.*)")) {
                MDC_BASES.forEach(base ->
                        words.add(MDC_LEADS.getOrDefault(coding.path("code").asInt() - base, "")));
            }
            words.add(coding.path("display").asText());
        }
        words.add(concept.path("text").asText());
        return words.stream()
                .flatMap(text -> LeadNames.impersonal(text).stream())
                .findFirst();
    }

    /** 2.777778 ms is 360 Hz, as far as its digits can say. */
    private static double rateHz(JsonNode period, String field) {
        double ms = period.isNumber() ? period.asDouble() : Double.NaN;
        if (!(ms >= 1000 / Layout.MAX_RATE_HZ && ms <= 1000 / Layout.MIN_RATE_HZ)) {
            throw Refusal.bad(field, "must be a number from 0.5 to 10 milliseconds");
        }
        int decimals = BigDecimal.valueOf(ms).scale();
        return new SampleClockFit(ms, ms, Math.max(1e-12, decimals < 3 ? 0 : StrictMath.pow(10, -decimals) / ms))
                .rateHz(1e-3);
    }

    private static double number(JsonNode node, String field, double otherwise) {
        if (!node.isMissingNode() && !(node.isNumber() && Double.isFinite(node.asDouble()))) {
            throw Refusal.bad(field, "must be a number");
        }
        return node.asDouble(otherwise);
    }

    /** An error (E) and a value below (L) or above (U) the limits of detection are all unknown, and so missing. */
    private static double[] points(JsonNode data, String field) {
        if (!data.isTextual() || data.asText().isBlank()) {
            throw Refusal.bad(field, "must be a string of numbers between spaces");
        }
        Matcher point = Pattern.compile(
                        "\\s*+(?:([ELU])|([+-]?\\d{1,40}+(?:\\.\\d{1,40}+)?(?:[eE][+-]?\\d{1,2})?))(?:\\s++|$)")
                .matcher(data.asText());
        DoubleStream.Builder points = DoubleStream.builder();
        for (int from = 0, count = 1; from < data.asText().length(); from = point.end(), count++) {
            if (!point.region(from, data.asText().length()).lookingAt()) {
                throw Refusal.bad(field, "must hold numbers, E, L or U; point " + count + " is none of these");
            }
            points.add(point.group(1) == null ? Double.parseDouble(point.group(2)) : Double.NaN);
        }
        return points.build().toArray();
    }
}
