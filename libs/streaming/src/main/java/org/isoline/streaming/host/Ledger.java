package org.isoline.streaming.host;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.alert.Alert;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/**
 * How far each output of a recording has got. Every result passes through it, and what is out already is held back.
 *
 * <p>That mutes a stage while it runs its journal. It also keeps the topics whole when a newer release decides
 * differently on that journal: nothing is doubled or skipped, and each R gets exactly one T end.
 */
final class Ledger implements Stateful {
    // Two releases may place the same R a little apart.
    private static final double SAME_BEAT_SECONDS = 0.1;

    private final Deque<Long> awaitingTEnd = new ArrayDeque<>();
    private final Set<Alert.Kind> standing = EnumSet.noneOf(Alert.Kind.class);
    private long samplesUntil;
    private long lastR = Long.MIN_VALUE / 2;
    private long templatesAt = -1;
    private int lastShape;
    private long alertsAt = -1;
    private Alert.Kind lastKind = Alert.Kind.ASYSTOLE;
    private boolean lastRSeenAgain = true;

    long samplesUntil() {
        return samplesUntil;
    }

    /** Says that the stage starts from an earlier point, and will come past the last R again. */
    void rewind() {
        lastRSeenAgain = false;
    }

    Output guarding(Output out, double rateHz) {
        return new Output() {
            @Override
            public void samples(Chunk chunk) {
                if (chunk.endSample() > samplesUntil) {
                    out.samples(chunk.slice(Math.max(samplesUntil, chunk.firstSample()), chunk.endSample()));
                    samplesUntil = chunk.endSample();
                }
            }

            @Override
            public void rWave(RWave rWave) {
                lastRSeenAgain |= rWave.rSample() == lastR;
                if (rWave.rSample() > lastR + (lastRSeenAgain ? 0 : SAME_BEAT_SECONDS * rateHz)) {
                    lastR = rWave.rSample();
                    lastRSeenAgain = true;
                    awaitingTEnd.add(lastR);
                    out.rWave(rWave);
                }
            }

            @Override
            public void tEnd(TEnd tEnd) {
                giveUpBefore(tEnd.rSample(), out);
                if (awaitingTEnd.remove(tEnd.rSample())) {
                    out.tEnd(tEnd);
                }
            }

            @Override
            public void template(Template template) {
                if (template.atSample() > templatesAt
                        || (template.atSample() == templatesAt && template.shape() > lastShape)) {
                    templatesAt = template.atSample();
                    lastShape = template.shape();
                    out.template(template);
                }
            }

            @Override
            public void alert(Alert alert) {
                if (alert.atSample() > alertsAt
                        || (alert.atSample() == alertsAt && alert.kind().compareTo(lastKind) > 0)) {
                    alertsAt = alert.atSample();
                    lastKind = alert.kind();
                    if (changes(alert.kind(), alert.raised())) {
                        out.alert(alert);
                    }
                }
            }
        };
    }

    /** Notes that an alert is raised or cleared, and says whether that is news. */
    boolean changes(Alert.Kind kind, boolean raised) {
        return raised ? standing.add(kind) : standing.remove(kind);
    }

    void clearAlerts(Output out) {
        standing.forEach(kind -> out.alert(Alert.cleared(kind, samplesUntil)));
        standing.clear();
    }

    /** Pairs the R events before this sample whose T end will not come. */
    void giveUpBefore(long sample, Output out) {
        while (!awaitingTEnd.isEmpty() && awaitingTEnd.getFirst() < sample) {
            out.tEnd(TEnd.missing(awaitingTEnd.removeFirst(), TEnd.Reason.INTERRUPTED));
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        samplesUntil = state.number(samplesUntil);
        lastR = state.number(lastR);
        state.eachNumber(awaitingTEnd);
        templatesAt = state.number(templatesAt);
        lastShape = state.number(lastShape);
        alertsAt = state.number(alertsAt);
        lastKind = state.choice(lastKind);
        state.each(standing, (s, kind) -> s.choice(Objects.requireNonNullElse(kind, lastKind)));
    }
}
