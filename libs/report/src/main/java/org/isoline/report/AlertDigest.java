package org.isoline.report;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.isoline.dsp.Alert;
import org.isoline.formats.result.AlertEpisode;

/** How many alerts of each kind there were, and the first of each kind. */
final class AlertDigest {
    static final int LISTED_OF_A_KIND = 30;

    private final Map<Alert.Kind, Integer> counts =
            new TreeMap<>(Comparator.comparing(Alert.Kind::priority).thenComparing(Alert.Kind::name));
    private final List<AlertEpisode> listed = new ArrayList<>();

    void add(AlertEpisode alert) {
        if (counts.merge(alert.kind(), 1, Integer::sum) <= LISTED_OF_A_KIND) {
            listed.add(alert);
        }
    }

    /** The gravest first. */
    Map<Alert.Kind, Integer> counts() {
        return counts;
    }

    List<AlertEpisode> listed(Alert.Kind kind) {
        return listed.stream().filter(alert -> alert.kind() == kind).toList();
    }
}
