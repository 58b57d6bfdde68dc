package org.isoline.ingest;

import static java.lang.Float.NaN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.formats.Unit;
import org.isoline.streaming.Settings;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class AdmissionTest {
    private static final String CHUNK = """
            {"startedAt": "2026-01-01T09:00:00+01:00", "firstSample": 7, "rateHz": 360, "leads": ["ECG lead II", "v5"], "unit": "mV",
             "samples": [[-0.145, 2], [1e-3, null]], "profile": "monitor", "pipeline": {"emg": "none", "mains": 50}, "end": false}""";
    private static final Admission ADMISSION = admission(Map.of());

    private static Admission admission(Map<String, String> environment) {
        return new Admission(IngestLimits.from(Settings.from(environment)));
    }

    private static Envelope admit(Admission admission, String client, String stream, String json) {
        return admission.admit(client, stream, json.getBytes(StandardCharsets.UTF_8), Admission::jsonOrAvro);
    }

    static Refusal refusal(Runnable attempt) {
        return Refusal.of(assertThatRuntimeException().isThrownBy(attempt::run).actual());
    }

    @Test
    void aChunkComesOutInMicrovoltsWithCanonicalNamesAndAResolvedPipeline() {
        Envelope envelope = admit(ADMISSION, "a", "bed", CHUNK);

        assertThat(envelope.recording().startedAt()).isEqualTo("2026-01-01T08:00:00Z");
        assertThat(envelope.recording().leads()).containsExactly("II", "V5");
        assertThat(envelope.recording().pipeline()).contains("mains=50", "emg=none", "qrs=");
        assertThat(envelope.chunk().firstSample()).isEqualTo(7);
        assertThat(envelope.chunk().microvolts()[0]).containsExactly(-145, 2000);
        assertThat(envelope.chunk().microvolts()[1]).containsExactly(1, NaN);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            +01:00              | ''                 | startedAt
            "firstSample": 7    | "firstSample": -1  | firstSample
            "firstSample": 7    | "firstSample": 1.5 | firstSample
            "firstSample": 7    | "firstSample": 1e30| firstSample
            360                 | 99                 | rateHz
            360                 | "360"              | rateHz
            360                 | null               | rateHz
            "v5"                | 5                  | leads[1]
            "v5"                | " "                | leads
            , "v5"              | ''                 | samples
            "mV"                | "mmHg"             | unit
            null]               | "x"]               | samples[1][1]
            , null]             | ]                  | samples[1]
            1e-3                | 1e300              | samples
            "monitor"           | "fast"             | profile
            "none"              | "magic"            | pipeline
            "none"              | "none;qrs=none"    | pipeline.emg
            "emg"               | "egm"              | pipeline
            false               | 0                  | end
            "end"               | "ende"             | ende
            "end": false        | "unit": "V"        | unit
            null]               | NaN]               | ''
            false}              | false}{}           | ''
            """)
    void aBadFieldIsNamed(String good, String bad, String field) {
        Refusal refusal = refusal(() -> admit(ADMISSION, "a", "bed", CHUNK.replace(good, bad)));

        assertThat(refusal.status().getCode()).isEqualTo(400);
        assertThat(refusal.field()).isEqualTo(field);
        assertThat(refusal.detail()).contains(field);
    }

    @ParameterizedTest
    @EnumSource(Profile.class)
    void everyProfileFitsTheLimitOnCostAtTheLargestLayout(Profile profile) {
        Recording largest = new Recording(
                "bed", Instant.EPOCH, 2000, Collections.nCopies(32, "x"), "profile=" + profile.label(), true);

        assertThat(new Pipelines(IngestLimits.from(Settings.from(Map.of())).heldValues())
                        .resolve(largest)
                        .leads())
                .hasSize(32)
                .doesNotHaveDuplicates();
    }

    @Test
    void aPipelineThatHoldsTooMuchIsRefused() {
        Admission tight = admission(Map.of("ISOLINE_INGEST_MAX_HELD_VALUES", "100"));

        assertThat(refusal(() -> admit(tight, "a", "bed", CHUNK)).detail())
                .contains("pipeline would hold", "the limit is 100");
        assertThat(admit(tight, "a", "bed", CHUNK.replace("monitor", "none"))
                        .recording()
                        .pipeline())
                .contains("baseline=none");
    }

    @Test
    void aClientHasSoManyStreamsAndNeitherAnEndedNorARefusedOneCounts() {
        Admission one = admission(Map.of("ISOLINE_INGEST_MAX_STREAMS_PER_CLIENT", "1"));
        refusal(() -> admit(one, "a", "broken", "{}"));
        admit(one, "a", "first", CHUNK);
        admit(one, "b", "other", CHUNK);

        assertThat(refusal(() -> admit(one, "a", "second", CHUNK)).status().getCode())
                .isEqualTo(429);
        admit(one, "a", "first", CHUNK.replace("false", "true"));
        assertThat(admit(one, "a", "second", CHUNK).recording().streamId()).isEqualTo("second");
    }

    @Test
    void aSilentStreamGivesItsPlaceUp() {
        AtomicLong clock = new AtomicLong();
        StreamQuota quota = new StreamQuota(1, Duration.ofSeconds(30), clock::get);
        quota.claim("a", "first");

        clock.set(TimeUnit.SECONDS.toNanos(29));
        assertThatThrownBy(() -> quota.claim("a", "second")).isInstanceOf(Refusal.class);
        clock.set(TimeUnit.SECONDS.toNanos(31));
        assertThat(quota.claim("a", "second")).isTrue();
    }

    @Property(tries = 100, seed = "6", shrinking = ShrinkingMode.OFF)
    void anySamplesSurviveJsonAndAvroBitForBit(@ForAll long seed) {
        Random random = new Random(seed);
        float[] lead = new float[random.nextInt(600)];
        for (int i = 0; i < lead.length; i++) {
            lead[i] = random.nextInt(9) == 0
                    ? NaN
                    : (float) (random.nextGaussian() * Math.pow(10, random.nextInt(12) - 4));
        }
        String values = Arrays.toString(IntStream.range(0, lead.length)
                        .mapToDouble(i -> lead[i])
                        .toArray())
                .replace("NaN", "null");

        Envelope json = admit(
                ADMISSION,
                "a",
                "bed",
                CHUNK.replace("mV", "uV").replace("[-0.145, 2]", values).replace("[1e-3, null]", values));
        Envelope avro = ADMISSION.admit("a", "bed", SignalTopic.RAW.encode(json), Admission::jsonOrAvro);

        assertThat(json.chunk().microvolts()[1]).isEqualTo(lead);
        assertThat(avro.chunk().microvolts()[1]).isEqualTo(lead);
        assertThat(avro.recording()).isEqualTo(json.recording());
    }

    @Property(tries = 1000, seed = "6", shrinking = ShrinkingMode.OFF)
    void aDamagedBodyIsTakenOrRefusedButNeverAFailureOfOurs(@ForAll long seed) {
        Random random = new Random(seed);
        int kind = random.nextInt(3);
        byte[] whole = kind == 0
                ? SignalTopic.RAW.encode(admit(ADMISSION, "a", "bed", CHUNK))
                : (kind == 1 ? CHUNK : FhirTest.observation("2026-01-01T08:00:00Z", "1 2 E 4"))
                        .getBytes(StandardCharsets.UTF_8);
        StringBuilder text = new StringBuilder(new String(whole, StandardCharsets.ISO_8859_1));
        List<String> inserts = List.of(
                "", "null", "[", "{}", "\"", "-", "9e9", "0", "\u00fe\u00ff\u00ff\u00ff\u000e", String.valueOf((char)
                        random.nextInt(256)));
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(4), inserts.get(random.nextInt(inserts.size())));
        Admission.Decoder fhir =
                (id, body) -> FhirTimeline.alone(id, FhirObservation.parse(body, Unit.COUNT), FhirTest.NO_HINTS);

        try {
            Envelope taken = ADMISSION.admit(
                    "a",
                    "bed",
                    text.toString().getBytes(StandardCharsets.ISO_8859_1),
                    kind == 2 ? fhir : Admission::jsonOrAvro);
            assertThat(taken.recording().streamId()).isEqualTo("bed");
        } catch (RuntimeException e) {
            assertThat(Refusal.of(e).status().getCode()).as(text.toString()).isEqualTo(400);
        }
    }

    @Test
    void aChunkThatMeetsAStoppingInstanceIsToBeSentAgain() {
        ExecutorService stopped = Executors.newSingleThreadExecutor();
        stopped.shutdown();

        Refusal refusal = refusal(() -> stopped.execute(() -> {}));

        assertThat(refusal.status().getCode()).isEqualTo(503);
        assertThat(refusal.retryAfterSeconds()).isPresent();
    }
}
