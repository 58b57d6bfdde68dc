package org.isoline.dsp.method;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.isoline.dsp.SpecException;
import org.isoline.dsp.value.Layout;

/**
 * A place in the pipeline, with the methods that can fill it.
 *
 * @param best what {@code default} stands for
 */
public record Step<T>(String name, String summary, String best, List<Method<T>> methods) {
    public static final String NONE = "none";
    public static final String DEFAULT = "default";

    /** Checks a spec such as {@code wavelet:levels=3}, and spells it out with every parameter. */
    public String resolve(String text) {
        return parse(text).map(MethodSpec::toString).orElse(NONE);
    }

    /** Builds the method for one recording; empty for {@code none}. */
    public Optional<T> build(String text, Layout layout) {
        return parse(text).map(spec -> method(spec.name()).factory().apply(spec, layout));
    }

    private Optional<MethodSpec> parse(String text) {
        String[] parts = text.split(":", 2);
        String wanted = parts[0].strip().toLowerCase(Locale.ROOT);
        String arguments = parts.length > 1 ? parts[1] : "";
        if (wanted.equals(NONE)) {
            if (!arguments.isBlank()) {
                throw new SpecException(name + " none takes no parameters");
            }
            return Optional.empty();
        }
        if (wanted.equals(DEFAULT)) {
            String[] preset = best.split(":", 2);
            Map<String, String> merged = MethodSpec.pairs(preset.length > 1 ? preset[1] : "", ",", name);
            merged.putAll(MethodSpec.pairs(arguments, ",", name));
            return parse(merged.entrySet().stream()
                    .map(e -> e.getKey() + "=" + e.getValue())
                    .collect(Collectors.joining(",", preset[0] + ":", "")));
        }
        return Optional.of(MethodSpec.parse(name, method(wanted), arguments));
    }

    private Method<T> method(String wanted) {
        return methods.stream()
                .filter(method -> method.name().equals(wanted))
                .findFirst()
                .orElseThrow(() -> new SpecException("unknown " + name + " method '" + wanted + "'; choose "
                        + methods.stream().map(method -> method.name() + ", ").collect(Collectors.joining())
                        + "default or none"));
    }
}
