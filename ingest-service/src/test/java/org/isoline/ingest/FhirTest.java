package org.isoline.ingest;

import static java.lang.Float.NaN;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.isoline.formats.Unit;
import org.isoline.streaming.wire.Envelope;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FhirTest {
    static final FhirTimeline.Hints NO_HINTS = new FhirTimeline.Hints(Optional.empty(), "", false);
    private static final Instant START = Instant.parse("2026-01-01T08:00:00Z");

    private FhirTimeline timeline = new FhirTimeline(Duration.ofMinutes(10));
    private long offset;

    static String observation(String time, String data) {
        return """
                {"resourceType": "Observation", "subject": {"display": "Placeholder Patient"}, "effectiveDateTime": "%s", "component": [
                  {"code": {"text": "heart rate"}, "valueQuantity": {"value": 60}},
                  {"code": {"text": "Pleth"}, "valueSampledData": {"origin": {"value": 0}, "period": 16, "data": "1"}},
                  {"code": {"coding": [{"system": "urn:iso:std:iso:11073:10101", "code": "131390"}]},
                   "valueSampledData": {"origin": {"value": 1, "code": "mV"}, "period": 10, "factor": 0.5, "dimensions": 1, "data": "%s"}}]}
                """.formatted(time, data);
    }

    private static FhirObservation parse(String json) {
        return FhirObservation.parse(json.getBytes(StandardCharsets.UTF_8), Unit.COUNT);
    }

    /** As "the recording's start in seconds, @, the index". */
    private String place(double seconds, int samples, FhirTimeline.Hints hints) {
        String time = START.plusMillis(Math.round(seconds * 1000)).toString();
        Envelope placed = FhirTimeline.alone("bed", parse(observation(time, "1 ".repeat(samples))), hints);
        if (hints.startedAt().isEmpty()) {
            FhirTimeline.Placed proposal = timeline.propose(placed);
            assertThat(timeline.accept(proposal, offset, offset++)).isTrue();
            placed = proposal.holding(placed);
        }
        return Duration.between(START, placed.recording().startedAt()).toSeconds() + "@"
                + placed.chunk().firstSample();
    }

    private List<String> place(int samples, double... seconds) {
        return Arrays.stream(seconds)
                .mapToObj(at -> place(at, samples, NO_HINTS))
                .toList();
    }

    @Test
    void theEcgIsScaledAndItsMarksAreMissingSamples() {
        FhirObservation observation = parse(observation("2026-01-01T09:00:00+01:00", "2 E -4 L U 0.5"));

        assertThat(observation.leads()).containsExactly("aVR");
        assertThat(observation.rateHz()).isEqualTo(100);
        assertThat(observation.effective()).isEqualTo(START);
        assertThat(observation.calibrated()).isTrue();
        assertThat(observation.chunk().microvolts()[0]).containsExactly(2000, NaN, -1000, NaN, NaN, 1250);
    }

    @Test
    void dimensionsAreInterlacedLeadsAndARoundedPeriodGivesItsRate() {
        FhirObservation observation = parse("""
                {"resourceType": "Observation", "effectivePeriod": {"start": "2026-01-01T08:00:00Z"},
                 "valueSampledData": {"origin": {"value": 0}, "period": 2.7778, "dimensions": 2, "data": "1 2 3 4"}}""");

        assertThat(observation.rateHz()).isEqualTo(360);
        assertThat(observation.calibrated()).isFalse();
        assertThat(observation.chunk().microvolts()).isDeepEqualTo(new float[][] {{1, 3}, {2, 4}});
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "Observation"   | "Patient"       | resourceType
            T08:00:00Z      | ''              | effectiveDateTime
            "period": 10    | "period": 1000  | component[2].valueSampledData.period
            "dimensions": 1 | "dimensions": 2 | component[2].valueSampledData.data
            "dimensions": 1 | "dimensions": 0 | component[2].valueSampledData.dimensions
            1 2 3           | 1 X 3           | component[2].valueSampledData.data
            0.5             | "half"          | component[2].valueSampledData.factor
            "mV"            | "mm[Hg]"        | valueSampledData
            """)
    void aBadFieldIsNamed(String good, String bad, String field) {
        assertThat(AdmissionTest.refusal(() ->
                                parse(observation(START.toString(), "1 2 3").replace(good, bad)))
                        .field())
                .isEqualTo(field);
    }

    @Test
    void jitterIsNoHoleButALostObservationIsAndMayStillCome() {
        assertThat(place(100, 0, 1.03, 1.98, 4.0, 2.99, 1.03))
                .containsExactly("0@0", "0@100", "0@200", "0@402", "0@300", "0@100");
    }

    @Test
    void timesInWholeSecondsJoin() {
        assertThat(place(150, 0, 1, 3, 4, 9)).containsExactly("0@0", "0@150", "0@300", "0@450", "0@950");
    }

    @Test
    void aDriftingClockNeverAddsUpToAHoleAndAnOldRetryStaysInItsRecording() {
        List<String> places =
                place(1000, IntStream.range(0, 200).mapToDouble(i -> i * 10.01).toArray());

        assertThat(places)
                .isEqualTo(
                        IntStream.range(0, 200).mapToObj(i -> "0@" + i * 1000).toList());
        assertThat(place(1000, 1001, 2002)).containsExactly("0@100100", "0@200000");
    }

    @Test
    void aLongPauseOrAnEndStartsAnotherRecording() {
        assertThat(place(100, 0, 700)).containsExactly("0@0", "700@0");
        assertThat(place(701, 100, new FhirTimeline.Hints(Optional.empty(), "", true)))
                .isEqualTo("700@100");
        assertThat(place(100, 702, 0)).containsExactly("702@0", "0@0");
    }

    @Test
    void theLongestHoleIsTheSilenceThatEndsARecording() {
        timeline = new FhirTimeline(Duration.ofSeconds(30));

        assertThat(place(100, 0, 30, 62)).containsExactly("0@0", "0@3000", "62@0");
    }

    @Test
    void aProposalIsVoidIfItsMakerHadNotSeenTheOneBefore() {
        FhirTimeline.Placed unaware = timeline.propose(
                FhirTimeline.alone("bed", parse(observation(START.plusSeconds(1).toString(), "1 2")), NO_HINTS));
        place(100, 0);

        assertThat(timeline.accept(unaware, 0, offset++)).isFalse();
        assertThat(place(100, 1)).containsExactly("0@100");
    }

    @Test
    void aGivenStartNeedsNoMemory() {
        assertThat(place(3600, 100, new FhirTimeline.Hints(Optional.of(START), "", false)))
                .isEqualTo("0@360000");
    }

    @Test
    void otherSamplesAtTheSameTimeAreNotTakenForARetry() {
        place(50, 0);

        assertThat(AdmissionTest.refusal(() -> place(51, 0)).status().getCode()).isEqualTo(409);
    }
}
