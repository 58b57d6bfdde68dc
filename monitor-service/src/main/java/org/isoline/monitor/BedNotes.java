package org.isoline.monitor;

import io.micronaut.serde.annotation.Serdeable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the operators have noted of a bed, and what still waits for them.
 *
 * @param unacknowledged the alerts that stand, and those of high priority that have cleared, the latest first
 * @param acknowledged the kinds of the standing alerts that someone has acknowledged
 */
@Serdeable.Serializable
record BedNotes(
        @Nullable String label, boolean limitsChanged, List<HistoryEntry> unacknowledged, List<String> acknowledged) {
    static final BedNotes NONE = new BedNotes(null, false, List.of(), List.of());
}
