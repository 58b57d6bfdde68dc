package org.isoline.dsp.method;

import java.util.List;
import java.util.function.BiFunction;
import org.isoline.dsp.value.Layout;

/**
 * An entry of the catalogue.
 *
 * @param factory builds the method for one recording; it refuses what cannot work there with {@link MethodSpec#refuse}
 */
public record Method<T>(
        String name, String summary, List<Parameter> parameters, BiFunction<MethodSpec, Layout, T> factory) {}
