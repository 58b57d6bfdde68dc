package org.isoline.formats.text;

import java.text.Normalizer;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.isoline.formats.LeadNames;
import org.isoline.formats.Unit;
import org.isoline.formats.channel.SampleClockFit;

/**
 * What stands above one column.
 *
 * @param name without the unit; it may be empty
 * @param unit empty if none is given
 */
record Heading(String name, String unit) {
    private static final Pattern TIME = Pattern.compile(
            "(?iu)t|(?:.*[\\s_])?(?:time|timestamps?|datetime|zeit|uhrzeit|temps|tiempo|tempo|tijd|tid|czas|aika)(?:[\\s_].*)?|elapsed|clock|date");
    private static final Pattern INDEX = Pattern.compile(
            "(?i)samples?(?:[ _]?(?:#|no\\.?|nr|num|number|index|interval|count(?:er)?))?|index|idx|n?seq|n|nr|no\\.?|#|row|counter|unnamed: 0");
    private static final Pattern BRACKETED =
            Pattern.compile("(.*?)[\\s_]*(?:[(\\[]\\s*(?:in )?([^()\\[\\]]+?)\\s*[)\\]]|(?:/| in )\\s*(\\S+))");
    private static final Pattern SUFFIXED = Pattern.compile("(.+)[\\s_]([^\\s_]{2,}|s)");
    private static final Pattern OTHER_UNIT = Pattern.compile(
            "(?i)mmHg|cmH2O|k?Pa|%|bpm|m?g|k?Ohms?|(deg|°)[CF]?|l/min|[h:ms.]*:[h:ms.f]*( dd/mm/yyyy)?|samples?|no[ _]units?");
    private static final Pattern INTERVAL = Pattern.compile("(\\d{0,3}\\.(\\d{1,12})) ?s(?:ec)?");

    // Shimmer puts the device's name before the electrodes, and how it was sampled after them.
    private static final Pattern SHIMMER_LEAD =
            Pattern.compile("(?i)(?:.*[_ ])?ECG[_ ](\\w\\w)[-_ ](\\w\\w)[_ ]\\d\\d ?BIT.*");

    /** Parts {@code ecg [uV]}, {@code II (mV)} or {@code time_ms} into name and unit. */
    static Heading of(String cell) {
        String text = cell.length() > 100
                ? ""
                : Normalizer.normalize(cell, Normalizer.Form.NFKC).replaceAll("\\s+", " ");
        Matcher shimmer = SHIMMER_LEAD.matcher(text);
        if (shimmer.matches()) {
            return new Heading((shimmer.group(1) + "-" + shimmer.group(2)).toUpperCase(Locale.ROOT), "");
        }
        for (Pattern pattern : List.of(BRACKETED, SUFFIXED)) {
            Matcher parts = pattern.matcher(text);
            if (parts.matches()) {
                String written = Objects.requireNonNullElse(parts.group(2), parts.group(parts.groupCount()));
                String unit = isUnit(written) ? written : written.replace(" ", "");
                if (isUnit(unit) && (pattern == BRACKETED || !Unit.named(unit).equals(Optional.of(Unit.COUNT)))) {
                    return new Heading(parts.group(1), unit);
                }
                if (pattern == BRACKETED
                        && parts.group(2) != null
                        && LeadNames.standard(parts.group(1)).isPresent()) {
                    // Still a lead, whose unit must then come from elsewhere.
                    return new Heading(parts.group(1), "");
                }
            }
        }
        // V alone is the chest lead, and "sample" or "raw" a name.
        boolean unitAlone = Unit.secondsIn(text).isPresent()
                || Unit.named(text)
                        .filter(unit -> unit != Unit.COUNT && !text.equalsIgnoreCase("V"))
                        .isPresent();
        return unitAlone ? new Heading("", text) : new Heading(text, "");
    }

    static boolean isUnit(String text) {
        return Unit.named(text).isPresent()
                || Unit.secondsIn(text).isPresent()
                || OTHER_UNIT.matcher(text).matches()
                || INTERVAL.matcher(text).matches();
    }

    boolean hasUnitOfTime() {
        return Unit.secondsIn(unit).isPresent();
    }

    boolean isTime() {
        return TIME.matcher(name).matches() || (name.isEmpty() && hasUnitOfTime());
    }

    boolean isIndex() {
        return INDEX.matcher(name).matches();
    }

    /** Whether it surely stands above samples of ECG, as {@code ECG status} does not. */
    boolean isLead() {
        return LeadNames.standard(name).isPresent()
                || (LeadNames.kind(name) == LeadNames.Kind.ECG
                        && Unit.named(unit).isPresent());
    }

    /** Whether it is surely a column's heading, and no title. */
    boolean isKnown() {
        return isTime()
                || isIndex()
                || !unit.isEmpty()
                || LeadNames.impersonal(name).isPresent();
    }

    /** The rate that PhysioNet's {@code 0.008 sec} gives, unless it is rounded too far to say. */
    OptionalDouble rateOfInterval() {
        Matcher interval = INTERVAL.matcher(unit);
        double seconds = interval.matches() ? Double.parseDouble(interval.group(1)) : 0;
        if (seconds == 0) {
            return OptionalDouble.empty();
        }
        if (Math.abs(1 / seconds - Math.rint(1 / seconds)) < 1e-9) {
            return OptionalDouble.of(Math.rint(1 / seconds));
        }
        double uncertainty = StrictMath.pow(10, -interval.group(2).length()) / seconds;
        return uncertainty < 1e-3
                ? OptionalDouble.of(new SampleClockFit(seconds, seconds, uncertainty).rateHz(1))
                : OptionalDouble.empty();
    }
}
