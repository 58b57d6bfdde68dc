package org.isoline.dsp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.value.Decimals;

/** The pipelines that the contract tests run: each method of the catalogue alone, its choices, and the profiles. */
public final class Variants {
    private static final int WORDS_FOR_EACH_PARAMETER = 5;

    private Variants() {}

    /** Each method with its defaults, and each profile. */
    public static List<String> methods() {
        List<String> specs = new ArrayList<>();
        Catalogue.STEPS.forEach(step -> step.methods().forEach(method -> specs.add(step.name() + "=" + method.name())));
        Arrays.stream(Profile.values()).forEach(profile -> specs.add("profile=" + profile.label()));
        return specs;
    }

    /** Each number of each method at both ends of its range. */
    public static List<String> extremes() {
        List<String> specs = new ArrayList<>();
        for (Step<?> step : Catalogue.STEPS) {
            for (Method<?> method : step.methods()) {
                method.parameters()
                        .forEach(parameter -> parameter
                                .range()
                                .ifPresent(range -> DoubleStream.of(range.min(), range.max())
                                        .forEach(value -> specs.add(step.name() + "=" + method.name() + ":"
                                                + parameter.name() + "=" + Decimals.plain(value)))));
            }
        }
        return specs;
    }

    /** Those, and each method with the other words of its parameters. */
    public static List<String> all() {
        List<String> specs = methods();
        for (Step<?> step : Catalogue.STEPS) {
            for (Method<?> method : step.methods()) {
                for (Parameter parameter : method.parameters()) {
                    List<String> words = parameter.words().stream()
                            .filter(word -> !word.equals(parameter.defaultValue()))
                            .toList();
                    for (int i = 0; i < words.size(); i += 1 + (words.size() - 1) / WORDS_FOR_EACH_PARAMETER) {
                        specs.add(step.name() + "=" + method.name() + ":" + parameter.name() + "=" + words.get(i));
                    }
                }
            }
        }
        return specs;
    }
}
