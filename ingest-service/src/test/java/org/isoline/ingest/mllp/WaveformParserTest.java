package org.isoline.ingest.mllp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WaveformParserTest {
    private static final String MESSAGE = """
            MSH|^~\\&|MONITOR|WARD|||20260101090001+0100||ORU^R01^ORU_R01|77|P|2.6
            PID|||4711^^^Hospital^PI||Placeholder^Patient||19000101|F
            PV1||I|ICU^2^23||||9^Placeholder^Doctor
            NTE|1||Placeholder is asleep
            OBR|1||Placeholder|CONTINUOUS WAVEFORM|||20260101090000.0000+0100|20260101090000.016+0100
            OBX|1|NA|131330^MDC_ECG_ELEC_POTL_II^MDC|1.7.6.1|10^-20^32767^|262656^MDC_DIM_DIMLESS^MDC|||||R
            OBX|2|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.7.6.1.1|250|264640^MDC_DIM_HZ^MDC
            OBX|3|NM|2327^MDC_ATTR_NU_MSMT_RES^MDC|1.7.6.1.2|0.005|266418^MDC_DIM_MILLI_VOLT^MDC
            OBX|4|NM|196660^MDC_EVT_INOP^MDC|1.7.6.1.3|32767
            OBX|5|NA|150452^^MDC|1.7.6.12|1^2|262656
            OBX|6|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.7.6.12.1|60
            OBX|7|NM|147842^MDC_ECG_HEART_RATE^MDC|1.7.4.1|60
            OBX|8|ST|0^NOTE||Placeholder
            OBX|9|NA|131331|1.7.6.2|0.5^1^1.5^2|266418
            OBX|10|NM|0^MDC_ATTR_SAMP_RATE^MDC|1.7.6.2.1|250
            """.replace('\n', '\r');

    private static List<Waveforms> parse(String text) {
        return WaveformParser.parse(new Hl7Message(text));
    }

    @ParameterizedTest
    @CsvSource({
        "2.6, 2.6",
        "|2.6, |2.3.1",
        "|2.6, |2.9",
        "ORU^R01^ORU_R01, ORU^W01",
        ".0000+0100, 000+0100",
        ".0000+0100, ''",
        "090000.0000+0100, 080000Z",
        "MDC_ATTR_SAMP_RATE, X",
        "|1.7.6.1., |",
        "|, #",
        "^, *"
    })
    void theEcgIsScaledAndAllElseIsSkipped(String usual, String other) {
        for (String end : List.of("\r", "\r\n")) {
            List<Waveforms> all = parse(MESSAGE.replace(usual, other).replace("\r", end));

            assertThat(all).hasSize(1);
            assertThat(all.get(0))
                    .isEqualTo(new Waveforms(
                            "ICU.2.23",
                            Instant.parse("2026-01-01T08:00:00Z"),
                            250,
                            List.of("II", "V1"),
                            true,
                            all.get(0).chunk()));
            assertThat(all.get(0).chunk().microvolts()[0]).containsExactly(50, -100, Float.NaN, Float.NaN);
            assertThat(all.get(0).chunk().microvolts()[1]).containsExactly(500, 1000, 1500, 2000);
        }
    }

    @ParameterizedTest
    @CsvSource({"ICU^^23, ICU.23", "^^Bed 5&7^Main, Bed_5.7.Main", "A/1^\u00e4, A_2F1._E4"})
    void theStreamIsTheFilledComponentsOfTheBed(String bed, String id) {
        assertThat(parse(MESSAGE.replace("ICU^2^23", bed)))
                .extracting(Waveforms::streamId)
                .containsExactly(id);
    }

    @Test
    void leadsOfOneTimeAreJoinedAcrossRequestsAndOtherTimesAreNot() {
        String together = MESSAGE.replace("OBX|9|", "OBR|2||||||20260101090000+0100\rOBX|9|");

        assertThat(parse(together)).extracting(Waveforms::leads).containsExactly(List.of("II", "V1"));
        assertThat(parse(together.replace("090000+", "090002+")))
                .extracting(Waveforms::leads)
                .containsExactly(List.of("II"), List.of("V1"));
    }

    @Test
    void samplesWithoutAVoltageAreUncalibrated() {
        assertThat(parse(MESSAGE.replace("|266418\r", "|262656\r")))
                .extracting(Waveforms::calibrated)
                .containsExactly(false);
    }

    @Test
    void aMessageWithoutEcgHasNothing() {
        assertThat(parse(MESSAGE.replace("ORU^R01", "ADT^A01"))).isEmpty();
        assertThat(parse(MESSAGE.replaceAll("OBX\\|[19]\\|[^\r]*\r", "").replace("ICU^2^23", "")))
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "MSH, Placeholder, MSH",
        "ICU^2^23, ^^, PV1-3",
        "20260101090000.0000+0100, Placeholder, OBR-7",
        "10^-20, 10^Placeholder, OBX-5 of II",
        "1.1|250, 1.1|50, rate of II",
        "|0.005, |0, resolution of II"
    })
    void aBadFieldIsNamedAndNothingOfThePatientIsKept(String good, String bad, String field) {
        Hl7Message message = new Hl7Message(MESSAGE.replace(good, bad));

        assertThatThrownBy(() -> WaveformParser.parse(message))
                .isInstanceOf(UnusableMessageException.class)
                .hasMessageContaining(field)
                .hasMessageNotContaining("Placeholder");
        assertThat(new String(message.impersonal(), StandardCharsets.ISO_8859_1))
                .doesNotContain("PID", "Placeholder", "4711", "19000101");
    }

    @Test
    void theAcknowledgementGoesBackToTheSenderWithItsControlId() {
        assertThat(new Hl7Message(MESSAGE).acknowledgement(Hl7Message.Code.AE, "a|b"))
                .matches(
                        "MSH\\|\\^~\\\\&\\|Isoline\\|\\|MONITOR\\|WARD\\|[\\d.+]+\\|\\|ACK\\^R01\\^ACK\\|\\d+\\|P\\|2.6\rMSA\\|AE\\|77\\|a b\r");
    }

    @Property(tries = 30, seed = "19")
    void samplesThatAreSentAreReadBack(@ForAll long seed) {
        Random random = new Random(seed);
        int[] counts = random.ints(4 + random.nextInt(3000), -32_768, 32_767).toArray();
        String field = Arrays.stream(counts).mapToObj(Integer::toString).collect(Collectors.joining("^"));

        float[] lead =
                parse(MESSAGE.replace("10^-20^32767^", field)).get(0).chunk().microvolts()[0];

        assertThat(IntStream.range(0, lead.length).mapToDouble(i -> lead[i]).toArray())
                .isEqualTo(
                        Arrays.stream(counts).mapToDouble(count -> 5.0 * count).toArray());
    }

    @Property(tries = 400, seed = "19")
    void damageEndsInSamplesOrInARefusalAndNeverKeepsThePatient(@ForAll long seed) {
        Random random = new Random(seed);
        StringBuilder text = new StringBuilder(MESSAGE);
        int at = random.nextInt(text.length());
        text.replace(
                at,
                at + random.nextInt(4),
                List.of("", "|", "^", "~", "&", "\\", "\r", "1e99", "-", "\0").get(random.nextInt(10)));
        Hl7Message message = new Hl7Message(text.toString());
        try {
            assertThat(WaveformParser.parse(message))
                    .allSatisfy(waveforms -> assertThat(waveforms.rateHz()).isBetween(100.0, 2000.0));
        } catch (UnusableMessageException refusal) {
            assertThat(refusal).hasMessageNotContaining("Placeholder");
        }
        assertThat(new String(message.impersonal(), StandardCharsets.ISO_8859_1)
                        + message.acknowledgement(Hl7Message.Code.AE, ""))
                .doesNotContain("Patient", "4711", "19000101");
    }
}
