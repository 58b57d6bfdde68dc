package org.isoline.dsp.value;

import java.util.Arrays;
import org.isoline.dsp.SpecException;

/** The frequency of the power grid. */
public enum Mains {
    HZ_50("50"),
    HZ_60("60"),
    AUTO("auto");

    private final String label;

    Mains(String label) {
        this.label = label;
    }

    public String label() {
        return label;
    }

    public static Mains named(String name) {
        return Arrays.stream(values())
                .filter(mains -> mains.label.equalsIgnoreCase(name.strip()))
                .findFirst()
                .orElseThrow(() -> new SpecException("unknown mains '" + name + "'; choose 50, 60 or auto"));
    }
}
