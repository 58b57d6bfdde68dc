package org.isoline.dsp;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.dsp.method.MethodSpec;
import org.isoline.dsp.method.Step;
import org.isoline.dsp.value.Mains;
import org.jspecify.annotations.Nullable;

/**
 * Which method runs in each step, with every default resolved. Immutable.
 *
 * <pre>{@code PipelineSpec.profile("monitor").with("mains", "50").with("emg", "wavelet:levels=3")}</pre>
 */
public final class PipelineSpec {
    private static final String PROFILE = "profile";
    private static final String MAINS = "mains";

    private final Map<String, String> settings;

    private PipelineSpec(Map<String, String> settings) {
        this.settings = Collections.unmodifiableMap(settings);
    }

    /** One of {@code monitor}, {@code diagnostic}, {@code exercise} and {@code none}. */
    public static PipelineSpec profile(String name) {
        Profile profile = Profile.named(name);
        Map<String, String> settings = new LinkedHashMap<>();
        settings.put(PROFILE, profile.label());
        settings.put(MAINS, Mains.AUTO.label());
        for (Step<?> step : Catalogue.STEPS) {
            settings.put(step.name(), step.resolve(profile.method(step.name())));
        }
        return new PipelineSpec(settings);
    }

    /**
     * Reads what {@link #toString} writes: {@code name=value} settings between semicolons. What is left out comes from
     * the profile, which is {@code monitor} unless the text names one.
     */
    public static PipelineSpec parse(String text) {
        Map<String, String> given = MethodSpec.pairs(text, ";", "pipeline");
        PipelineSpec spec = profile(Objects.requireNonNullElse(given.remove(PROFILE), Profile.MONITOR.label()));
        for (Map.Entry<String, String> setting : given.entrySet()) {
            spec = spec.with(setting.getKey(), setting.getValue());
        }
        return spec;
    }

    /**
     * This pipeline with one setting replaced.
     *
     * @param name {@code mains}, {@code despike}, {@code baseline}, {@code hum}, {@code emg}, {@code qrs}, {@code t-end},
     *     {@code rhythm}, {@code averaging} or {@code alerts}
     * @param value for a step: {@code none}, {@code default}, or a method with optional parameters
     */
    public PipelineSpec with(String name, String value) {
        Map<String, String> changed = new LinkedHashMap<>(settings);
        if (name.equals(MAINS)) {
            changed.put(MAINS, Mains.named(value).label());
        } else {
            Step<?> step = Catalogue.step(name);
            changed.put(step.name(), step.resolve(value));
        }
        return new PipelineSpec(changed);
    }

    /** The profile, the mains, and each step in its order. */
    public Map<String, String> settings() {
        return settings;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PipelineSpec spec && settings.equals(spec.settings);
    }

    @Override
    public int hashCode() {
        return settings.hashCode();
    }

    @Override
    public String toString() {
        return settings.entrySet().stream()
                .map(e -> e.getKey() + "=" + e.getValue())
                .collect(Collectors.joining(";"));
    }
}
