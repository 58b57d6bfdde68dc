package org.isoline.monitor;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.Alert;
import org.isoline.dsp.value.Event;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.EventRecord;
import org.jspecify.annotations.Nullable;

/** A bed's latest alerts, each with its clearing and its acknowledgement. Its {@link BedLog} guards it. */
final class AlertLog {
    private static final int MOST_KEPT = 1000;

    private final List<Episode> episodes = new ArrayList<>();
    /** Apart from the episodes, because the two topics are read in any order. */
    private final Map<Key, Action> acknowledgements = new HashMap<>();

    /** What names an alert. */
    record Key(String kind, Action.Place raised) {}

    private static final class Episode {
        final Key key;
        final Alert alert;
        final double rateHz;
        final Instant raisedAt;

        @Nullable
        Instant clearedAt;

        @Nullable
        Double clearedSeconds;

        Episode(EventRecord record, Alert alert, Instant raisedAt) {
            this.key = new Key(alert.kind().name(), new Action.Place(record.startedAt(), alert.atSample()));
            this.alert = alert;
            this.rateHz = record.rateHz();
            this.raisedAt = raisedAt;
        }

        boolean isHigh() {
            return alert.kind().priority() == Alert.Priority.HIGH;
        }
    }

    /** Takes a record of {@code ecg.alerts}. The marker clears all of its recording. */
    void take(EventRecord record, Instant arrivedAt) {
        Optional<Alert> change = record.event().map(event -> ((Event.OfAlert) event).alert());
        for (Episode episode : episodes) {
            if (episode.clearedAt == null
                    && episode.key.raised.startedAt().equals(record.startedAt())
                    && change.map(alert -> alert.kind() == episode.alert.kind()).orElse(true)) {
                episode.clearedAt = arrivedAt;
                episode.clearedSeconds =
                        change.map(alert -> alert.atSample() / record.rateHz()).orElse(null);
            }
        }
        change.filter(Alert::raised).ifPresent(alert -> episodes.add(new Episode(record, alert, arrivedAt)));
        if (episodes.size() > MOST_KEPT) {
            // A lead that comes and goes must not push an asystole out.
            episodes.remove(episodes.stream()
                    .filter(episode -> episode.clearedAt != null)
                    .min(Comparator.comparing(Episode::isHigh))
                    .orElse(episodes.get(0)));
        }
    }

    /** The first one counts. */
    void acknowledge(Action action) {
        acknowledgements.putIfAbsent(new Key(action.text(), action.place().orElseThrow()), action);
    }

    boolean knows(Key key) {
        return episodes.stream().anyMatch(episode -> episode.key.equals(key));
    }

    /** Forgets what was over before then; with {@code all}, also what still stands or waits. */
    void forgetBefore(Instant then, boolean all) {
        episodes.removeIf(episode -> episode.raisedAt.isBefore(then)
                && (all || (episode.clearedAt != null && episode.clearedAt.isBefore(then) && !waits(episode))));
        acknowledgements.entrySet().removeIf(entry -> entry.getValue().at().isBefore(then) && !knows(entry.getKey()));
    }

    boolean isEmpty() {
        return episodes.isEmpty() && acknowledgements.isEmpty();
    }

    /** The latest first. */
    Stream<HistoryEntry> entries(String streamId, Function<Instant, @Nullable String> labelAt, boolean onlyWaiting) {
        return IntStream.rangeClosed(1, episodes.size())
                .mapToObj(age -> episodes.get(episodes.size() - age))
                .filter(episode -> !onlyWaiting || waits(episode))
                .map(episode -> entry(streamId, labelAt.apply(episode.raisedAt), episode));
    }

    List<String> standingAndAcknowledged() {
        return episodes.stream()
                .filter(episode -> episode.clearedAt == null && acknowledgements.containsKey(episode.key))
                .map(episode -> episode.key.kind)
                .toList();
    }

    private boolean waits(Episode episode) {
        return (episode.clearedAt == null || episode.isHigh()) && !acknowledgements.containsKey(episode.key);
    }

    private HistoryEntry entry(String streamId, @Nullable String label, Episode episode) {
        Optional<Action> acknowledgement = Optional.ofNullable(acknowledgements.get(episode.key));
        return new HistoryEntry(
                streamId,
                label,
                episode.key.kind,
                episode.raisedAt,
                episode.key.raised.startedAt(),
                episode.alert.atSample(),
                episode.alert.atSample() / episode.rateHz,
                episode.alert.kind().priority(),
                BedSummary.whole(episode.alert.value().orElse(Double.NaN)),
                episode.clearedAt,
                episode.clearedSeconds,
                acknowledgement.map(Action::by).orElse(null),
                acknowledgement.map(Action::at).orElse(null),
                Map.of());
    }
}
