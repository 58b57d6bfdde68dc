package org.isoline.streaming.wire;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Avro says null where the signal library says empty. */
final class Nullables {
    private Nullables() {}

    static OptionalDouble optional(@Nullable Double value) {
        return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
    }

    static OptionalLong optional(@Nullable Long value) {
        return value == null ? OptionalLong.empty() : OptionalLong.of(value);
    }

    static @Nullable Double orNull(OptionalDouble value) {
        return value.isPresent() ? value.getAsDouble() : null;
    }

    static List<@Nullable Double> orNulls(List<OptionalDouble> values) {
        List<@Nullable Double> nullable = new ArrayList<>();
        values.forEach(value -> nullable.add(orNull(value)));
        return nullable;
    }

    static List<OptionalDouble> optionals(List<Double> values) {
        return values.stream().map(Nullables::optional).toList();
    }

    static @Nullable Long orNull(OptionalLong value) {
        return value.isPresent() ? value.getAsLong() : null;
    }

    /** The constant of this name. It may be missing, or that of a later release. */
    static <E extends Enum<E>> E named(E[] known, @Nullable String name, E otherwise) {
        for (E value : known) {
            if (value.name().equals(name)) {
                return value;
            }
        }
        return otherwise;
    }
}
