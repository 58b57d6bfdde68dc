package org.isoline.report;

import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.isoline.formats.SignalInfo;

/**
 * Keeps something for a few evenly spread ten-second windows of a recording whose length is not known: the first, and
 * every n-th, where n doubles whenever they become too many. So whoever has seen fewer windows of the same recording has
 * kept at least those of them that whoever has seen more has kept.
 */
final class Excerpts<T> {
    static final int SECONDS = 10;

    private final NavigableMap<Long, T> kept = new TreeMap<>();
    private final int length;
    private final int most;
    private final Supplier<T> empty;
    private long stride = 1;

    Excerpts(SignalInfo signal, Supplier<T> empty) {
        this.length = (int) Math.round(SECONDS * signal.rateHz());
        // Fewer strips of many leads keep the page small.
        this.most = Math.max(2, Math.min(5, 36 / signal.leads().size()));
        this.empty = empty;
    }

    /** The samples in a window. */
    int length() {
        return length;
    }

    /** What is kept for the window of this sample, if it is one of the few. Samples must come in order. */
    Optional<T> at(long sample) {
        long window = sample / length;
        if (!kept.containsKey(window) && (kept.isEmpty() || window % stride == 0)) {
            kept.put(window, empty.get());
            while (kept.size() > most) {
                stride *= 2;
                kept.tailMap(kept.firstKey(), false).keySet().removeIf(other -> other % stride != 0);
            }
        }
        return startingAt(window * length);
    }

    Optional<T> startingAt(long firstSample) {
        return Optional.ofNullable(kept.get(firstSample / length));
    }

    List<Long> firstSamples() {
        return kept.keySet().stream().map(window -> window * length).toList();
    }
}
