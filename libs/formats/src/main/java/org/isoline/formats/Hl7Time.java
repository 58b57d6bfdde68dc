package org.isoline.formats;

import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A time as HL7 writes it, in version 2 and in XML: {@code 20260101090000.25+0100}. */
public final class Hl7Time {
    // Some monitors leave out the point before the fraction.
    private static final Pattern TIME = Pattern.compile(
            "(\\d{4})(\\d\\d)(\\d\\d)(\\d\\d)(\\d\\d)(?:(\\d\\d)(?:[.,]?(\\d{1,9}))?)?(Z|[+-]\\d\\d(?::?\\d\\d)?)?");

    private Hl7Time() {}

    /** Empty unless it is a time, to the minute at least. {@code zone} holds where it names no offset. */
    public static Optional<OffsetDateTime> parse(String text, ZoneOffset zone) {
        Matcher time = TIME.matcher(text.strip());
        if (!time.matches()) {
            return Optional.empty();
        }
        IntUnaryOperator part = group -> time.group(group) == null ? 0 : Integer.parseInt(time.group(group));
        int nanos = time.group(7) == null ? 0 : Integer.parseInt((time.group(7) + "00000000").substring(0, 9));
        try {
            return Optional.of(OffsetDateTime.of(
                    part.applyAsInt(1),
                    part.applyAsInt(2),
                    part.applyAsInt(3),
                    part.applyAsInt(4),
                    part.applyAsInt(5),
                    part.applyAsInt(6),
                    nanos,
                    time.group(8) == null ? zone : ZoneOffset.of(time.group(8))));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
