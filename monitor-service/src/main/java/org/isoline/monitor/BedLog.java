package org.isoline.monitor;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.storage.Stored;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.EventRecord;
import org.jspecify.annotations.Nullable;

/** All that is remembered of a bed across its recordings: alerts, limits, label and patients. Safe for any thread. */
final class BedLog {
    private static final int MOST_CHANGES = 200;
    private static final int MOST_WAITING_SHOWN = 50;

    private final String id;
    private final AlertLog alerts = new AlertLog();
    private final Deque<Stored<Action>> changes = new ArrayDeque<>();
    private final Deque<Stored<EventRecord>> limits = new ArrayDeque<>();
    private Optional<Stored<Action>> label = Optional.empty();
    private Optional<Stored<Action>> newPatient = Optional.empty();
    private Optional<Stored<Action>> latestChange = Optional.empty();
    private @Nullable BedNotes notes;

    BedLog(String id) {
        this.id = id;
    }

    synchronized void takeAlert(Stored<EventRecord> record) {
        alerts.take(record.content(), record.arrivedAt());
        notes = null;
    }

    synchronized void takeLimits(Stored<EventRecord> record) {
        if (record.content().event().isPresent()) {
            keep(limits, record);
            notes = null;
        }
    }

    synchronized void take(Stored<Action> stored) {
        Action action = stored.content();
        switch (action.kind()) {
            case ACKNOWLEDGE -> alerts.acknowledge(action);
            case LABEL ->
                label = Optional.of(stored).filter(given -> !action.text().isBlank());
            case LIMITS, NEW_PATIENT -> takeChange(stored);
        }
        notes = null;
    }

    private void takeChange(Stored<Action> stored) {
        boolean live = stored.content().place().isEmpty();
        if (live) {
            keep(changes, stored);
            latestChange = Optional.of(stored);
        }
        if (live && stored.content().kind() == Action.Kind.NEW_PATIENT) {
            newPatient = Optional.of(stored);
            label = Optional.empty();
        }
    }

    synchronized BedNotes notes() {
        if (notes == null) {
            notes = new BedNotes(
                    labelAt(Instant.MAX),
                    limitsInForce().filter(known -> !known.changed().isEmpty()).isPresent(),
                    alerts.entries(id, this::labelAt, true)
                            .limit(MOST_WAITING_SHOWN)
                            .toList(),
                    alerts.standingAndAcknowledged());
        }
        return notes;
    }

    /** The latest {@code most} of those that are wanted, the latest first. */
    synchronized List<HistoryEntry> history(Predicate<HistoryEntry> wanted, int most) {
        return Stream.concat(
                        alerts.entries(id, this::labelAt, false).filter(wanted).limit(most),
                        changes.stream().map(this::entry).filter(wanted))
                .toList();
    }

    synchronized boolean knows(AlertLog.Key alert) {
        return alerts.knows(alert);
    }

    /** As the detection service has last stated them. */
    synchronized Optional<LimitsInForce> limitsInForce() {
        return Optional.ofNullable(limits.peekLast()).map(BedLog::limitsOf);
    }

    /** What an operator has last asked for, if the detection service has not stated any limits since. */
    synchronized Optional<Map<String, Double>> limitsAwaited() {
        return latestChange
                .filter(change ->
                        limits.isEmpty() || limits.getLast().arrivedAt().isBefore(change.arrivedAt()))
                .map(change -> change.content().limits());
    }

    /** The label, if the signal from this place on is surely that of the patient who has it. */
    synchronized @Nullable String labelFrom(Action.Place place) {
        boolean samePatient = newPatient
                .map(change -> answerTo(change)
                        .map(answer -> answer.content().startedAt().equals(place.startedAt())
                                ? place.sample() >= limitsOf(answer).fromSample()
                                : limits.stream()
                                        .filter(stated ->
                                                stated.content().startedAt().equals(place.startedAt()))
                                        .findFirst()
                                        .filter(first -> first.arrivedAt().isAfter(change.arrivedAt()))
                                        .isPresent())
                        .orElse(false))
                .orElse(true);
        return samePatient ? labelAt(Instant.MAX) : null;
    }

    /** Forgets the history before then; with {@code all}, also what still holds. Returns whether nothing is left. */
    synchronized boolean forgetBefore(Instant then, boolean all) {
        Predicate<Stored<?>> old = stored -> stored.arrivedAt().isBefore(then);
        alerts.forgetBefore(then, all);
        changes.removeIf(old);
        while (limits.size() > (all ? 0 : 1) && old.test(limits.getFirst())) {
            limits.removeFirst();
        }
        label = label.filter(given -> !all || !old.test(given));
        notes = null;
        return alerts.isEmpty()
                && changes.isEmpty()
                && label.isEmpty()
                && !notes().limitsChanged()
                && limits.stream().allMatch(old);
    }

    private @Nullable String labelAt(Instant time) {
        return label.filter(given ->
                        newPatient.isEmpty() || time.isAfter(newPatient.get().arrivedAt()))
                .map(given -> given.content().text())
                .orElse(null);
    }

    /** The first statement of limits after a change that shows it: it says from which sample the change held. */
    private Optional<Stored<EventRecord>> answerTo(Stored<Action> change) {
        return limits.stream()
                .filter(stated -> !stated.arrivedAt().isBefore(change.arrivedAt())
                        && limitsOf(stated).changed().equals(change.content().limits()))
                .findFirst();
    }

    private HistoryEntry entry(Stored<Action> change) {
        Optional<Stored<EventRecord>> answer = answerTo(change);
        return new HistoryEntry(
                id,
                labelAt(change.arrivedAt()),
                change.content().kind().name(),
                change.arrivedAt(),
                answer.map(stated -> stated.content().startedAt()).orElse(null),
                answer.map(stated -> limitsOf(stated).fromSample()).orElse(null),
                answer.map(stated ->
                                limitsOf(stated).fromSample() / stated.content().rateHz())
                        .orElse(null),
                null,
                null,
                null,
                null,
                change.content().by(),
                null,
                change.content().limits());
    }

    private static LimitsInForce limitsOf(Stored<EventRecord> record) {
        return ((Event.OfLimits) record.content().event().orElseThrow()).limits();
    }

    private static <T> void keep(Deque<T> latest, T item) {
        latest.add(item);
        if (latest.size() > MOST_CHANGES) {
            latest.removeFirst();
        }
    }
}
