package org.isoline.dsp.method;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.isoline.dsp.value.Decimals;

/**
 * One setting of a method: a word from a list, a number in a range, or either.
 *
 * @param name in camel case, with its unit; users may type it in any case
 * @param inherited a spec leaves it out unless it is given, because its default comes from the settings
 */
public record Parameter(
        String name,
        String defaultValue,
        String summary,
        List<String> words,
        Optional<Range> range,
        boolean inherited) {
    private static final Pattern NUMBER = Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,3})?");

    /** Both ends belong to the range. */
    public record Range(double min, double max, boolean whole) {}

    public static Parameter number(String name, double defaultValue, double min, double max, String summary) {
        return new Parameter(
                name, Decimals.plain(defaultValue), summary, List.of(), Optional.of(new Range(min, max, false)), false);
    }

    public static Parameter whole(String name, int defaultValue, int min, int max, String summary) {
        return new Parameter(
                name, Decimals.plain(defaultValue), summary, List.of(), Optional.of(new Range(min, max, true)), false);
    }

    /** A choice whose first word is the default. */
    public static Parameter word(String name, List<String> words, String summary) {
        return new Parameter(name, words.get(0), summary, words, Optional.empty(), false);
    }

    /** This number, or one of these words in its place. */
    public Parameter or(String... alternatives) {
        return new Parameter(name, defaultValue, summary, List.of(alternatives), range, inherited);
    }

    public Parameter byDefault(String value) {
        return new Parameter(name, value, summary, words, range, inherited);
    }

    /** This parameter, with its default left to the settings. */
    public Parameter inheriting() {
        return new Parameter(name, defaultValue, summary, words, range, true);
    }

    /** What may be given, in words. */
    public String valid() {
        List<String> choices = new ArrayList<>(words);
        range.ifPresent(r -> choices.add(
                (r.whole ? "a whole number from " : "") + Decimals.plain(r.min) + " to " + Decimals.plain(r.max)));
        return String.join(", ", choices);
    }

    /** The one spelling of a valid value. */
    Optional<String> canonical(String value) {
        String word = value.toLowerCase(Locale.ROOT);
        if (words.contains(word)) {
            return Optional.of(word);
        }
        if (value.length() > 40 || !NUMBER.matcher(value).matches()) {
            return Optional.empty();
        }
        double number = Double.parseDouble(value);
        return range.filter(r -> number >= r.min && number <= r.max && (!r.whole || number == Math.rint(number)))
                .map(r -> Decimals.plain(number));
    }
}
