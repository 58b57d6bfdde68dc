package org.isoline.formats;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * What the user says about how to read a file.
 *
 * @param leads names, or indices from 0; empty for all
 * @param warnings takes one line for each fault that does not stop the reading
 */
public record ReadOptions(List<String> leads, Consumer<String> warnings) {
    /** All leads, and any warning is an error. */
    public static ReadOptions strict() {
        return new ReadOptions(List.of(), warning -> {
            throw new IllegalStateException(warning);
        });
    }

    public ReadOptions withLeads(List<String> chosen) {
        return new ReadOptions(chosen, warnings);
    }

    /** The indices of the chosen leads among those that a file has. */
    public int[] select(Path file, List<String> available) {
        if (leads.isEmpty()) {
            return IntStream.range(0, available.size()).toArray();
        }
        return leads.stream()
                .mapToInt(wanted -> IntStream.range(0, available.size())
                        .filter(i -> available.get(i).equalsIgnoreCase(wanted) || wanted.equals(Integer.toString(i)))
                        .findFirst()
                        .orElseThrow(() -> new FormatException(
                                file,
                                "has no lead '" + wanted + "'; give --leads one of " + String.join(", ", available)
                                        + ", or an index from 0 to " + (available.size() - 1))))
                .toArray();
    }
}
