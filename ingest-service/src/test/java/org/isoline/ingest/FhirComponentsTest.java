package org.isoline.ingest;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import org.isoline.formats.Unit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which components of an Observation are leads, parts of a lead, or no ECG. */
class FhirComponentsTest {
    private static String component(int code, String unit, String data) {
        return """
                {"code": {"coding": [{"system": "urn:oid:2.16.840.1.113883.6.24", "code": "%d"}]},
                 "valueSampledData": {"origin": {"value": 0, "code": "%s"}, "period": 10, "data": "%s"}}""".formatted(code, unit, data);
    }

    /** {@code end} is the period's, in seconds, or empty. */
    private static FhirObservation parse(String end, String... components) {
        String json = """
                {"resourceType": "Observation", "effectivePeriod": {"start": "2026-01-01T08:00:00Z"%s}, "component": [%s]}""".formatted(
                end.isEmpty() ? "" : ", \"end\": \"2026-01-01T08:00:" + end + "Z\"", String.join(",", components));
        return FhirObservation.parse(json.getBytes(StandardCharsets.UTF_8), Unit.COUNT);
    }

    @ParameterizedTest
    @CsvSource({"131329, '', I", "131329, 00.05, I", "131328, 00.05, ECG"})
    void consecutivePartsOfOneLeadAreJoined(int code, String end, String lead) {
        FhirObservation observation =
                parse(end, component(code, "uV", "1 2"), component(code, "uV", "3 4"), component(code, "uV", "5"));

        assertThat(observation.leads()).containsExactly(lead);
        assertThat(observation.chunk().microvolts()).isDeepEqualTo(new float[][] {{1, 2, 3, 4, 5}});
    }

    @ParameterizedTest
    @CsvSource({"131329, 131330, ''", "131328, 131328, ''", "131329, 131329, 00.02"})
    void leadsThatWereRecordedTogetherStayApart(int first, int second, String end) {
        assertThat(parse(end, component(first, "uV", "1 2"), component(second, "uV", "3 4"))
                        .chunk()
                        .microvolts())
                .isDeepEqualTo(new float[][] {{1, 2}, {3, 4}});
    }

    @Test
    void codesAloneTellAnotherSignalAndAUnit() {
        FhirObservation observation = parse("", component(150_452, "", "7 8 9"), component(131_330, "266418", "1 2"));

        assertThat(observation.leads()).containsExactly("II");
        assertThat(observation.calibrated()).isTrue();
        assertThat(observation.chunk().microvolts()).isDeepEqualTo(new float[][] {{1000, 2000}});
    }
}
