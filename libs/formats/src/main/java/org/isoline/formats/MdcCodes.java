package org.isoline.formats;

import java.util.Map;
import java.util.Optional;

/** The codes of ISO/IEEE 11073-10101 for leads and units, as FHIR and HL7 v2 carry them. */
public final class MdcCodes {
    /** A lead and its potential are these codes plus the lead's number. */
    private static final int FIRST_LEAD = 131_072;

    private static final int FIRST_POTENTIAL = 131_328;
    private static final int LEAD_NUMBERS = 256;
    private static final Map<String, Unit> UNITS = Map.of(
            "266400",
            Unit.VOLT,
            "MDC_DIM_VOLT",
            Unit.VOLT,
            "266418",
            Unit.MILLIVOLT,
            "MDC_DIM_MILLI_VOLT",
            Unit.MILLIVOLT,
            "266419",
            Unit.MICROVOLT,
            "MDC_DIM_MICRO_VOLT",
            Unit.MICROVOLT,
            "266420",
            Unit.NANOVOLT,
            "MDC_DIM_NANO_VOLT",
            Unit.NANOVOLT,
            "262656",
            Unit.COUNT,
            "MDC_DIM_DIMLESS",
            Unit.COUNT);

    private MdcCodes() {}

    /** Whether it has the form of such a code: a term's number within a partition of 65,536. */
    public static boolean isCode(String code) {
        return code.matches("[1-9]\\d{5,6}");
    }

    public static boolean isEcg(String code) {
        return isCode(code)
                && Integer.parseInt(code) >= FIRST_LEAD
                && Integer.parseInt(code) < FIRST_POTENTIAL + LEAD_NUMBERS;
    }

    /** Empty for an ECG of no particular lead, too. */
    public static Optional<String> lead(String code) {
        return isEcg(code) ? LeadCodes.name((Integer.parseInt(code) - FIRST_LEAD) % LEAD_NUMBERS) : Optional.empty();
    }

    /** A voltage or no dimension, by its code, its reference id or its symbol. */
    public static Optional<Unit> unit(String text) {
        return Optional.ofNullable(UNITS.get(text.strip())).or(() -> Unit.named(text));
    }
}
