package org.isoline.dsp.method;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.value.Decimals;
import org.isoline.dsp.value.Layout;

/** A method's name with a checked value for each of its parameters. */
public record MethodSpec(String step, String name, Map<String, String> values) {

    static MethodSpec parse(String step, Method<?> method, String arguments) {
        String subject = step + " " + method.name();
        Map<String, String> given = pairs(arguments, ",", subject);
        Map<String, String> values = new LinkedHashMap<>();
        for (Parameter parameter : method.parameters()) {
            if (parameter.inherited() && !given.containsKey(parameter.name().toLowerCase(Locale.ROOT))) {
                continue;
            }
            String value = Objects.requireNonNullElse(
                    given.remove(parameter.name().toLowerCase(Locale.ROOT)), parameter.defaultValue());
            values.put(
                    parameter.name(),
                    parameter
                            .canonical(value)
                            .orElseThrow(() -> new SpecException(subject + ": " + parameter.name() + " cannot be '"
                                    + value + "'; valid: " + parameter.valid())));
        }
        if (!given.isEmpty()) {
            throw new SpecException(
                    subject + " has no parameter '" + given.keySet().iterator().next() + "'; it takes "
                            + (values.isEmpty() ? "none" : String.join(", ", values.keySet())));
        }
        return new MethodSpec(step, method.name(), Collections.unmodifiableMap(values));
    }

    /** Splits {@code name=value} pairs. The names come back in lower case. */
    public static Map<String, String> pairs(String text, String separator, String subject) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String pair : text.split(separator, -1)) {
            if (pair.isBlank()) {
                continue;
            }
            String[] sides = pair.split("=", 2);
            if (sides.length < 2) {
                throw new SpecException(subject + ": '" + pair + "' is not of the form name=value");
            }
            if (pairs.put(sides[0].strip().toLowerCase(Locale.ROOT), sides[1].strip()) != null) {
                throw new SpecException(subject + ": " + sides[0].strip() + " is given twice");
            }
        }
        return pairs;
    }

    public String word(String parameter) {
        return requireNonNull(values.get(parameter), parameter);
    }

    public boolean is(String parameter, String word) {
        return word(parameter).equals(word);
    }

    public double number(String parameter) {
        return Double.parseDouble(word(parameter));
    }

    public int whole(String parameter) {
        return Integer.parseInt(word(parameter));
    }

    /** A frequency, which must lie below half the rate. */
    public double frequencyHz(String parameter, Layout layout) {
        double nyquistHz = layout.rateHz() / 2;
        if (number(parameter) >= nyquistHz) {
            throw refuse(parameter, "below " + Decimals.plain(nyquistHz) + " Hz, which is half the rate");
        }
        return number(parameter);
    }

    /** The error for a value that cannot work with the other parameters, or on this recording. */
    public SpecException refuse(String parameter, String valid) {
        return new SpecException(
                step + " " + name + ": " + parameter + " cannot be " + word(parameter) + "; it must be " + valid);
    }

    @Override
    public String toString() {
        return values.isEmpty()
                ? name
                : values.entrySet().stream()
                        .map(e -> e.getKey() + "=" + e.getValue())
                        .collect(Collectors.joining(",", name + ":", ""));
    }
}
