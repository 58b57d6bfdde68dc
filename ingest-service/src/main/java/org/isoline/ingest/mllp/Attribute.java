package org.isoline.ingest.mllp;

import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** What a further OBX segment may say about a waveform. */
enum Attribute {
    RATE("MDC_ATTR_SAMP(LE)?_RATE|^68320\\b"),
    PERIOD("MDC_ATTR_TIME_PD_SAMP|^67981\\b"),
    /** The value of one count. */
    RESOLUTION("MDC_ATTR_(NU|SA)_MSMT_RES|^(2327|67863|67945)\\b"),
    /** A value that stands for a missing sample. */
    MISSING("MDC_EVT_(INOP|DATA_INVALID|DATA_MISSING)\\b|^196660\\b");

    private final Pattern identifier;

    Attribute(String identifier) {
        this.identifier = Pattern.compile(identifier);
    }

    /** By the whole of OBX-3, as monitors give the code, the name or both. */
    static Optional<Attribute> of(String identifier) {
        return Arrays.stream(values())
                .filter(attribute -> attribute.identifier.matcher(identifier).find())
                .findFirst();
    }
}
