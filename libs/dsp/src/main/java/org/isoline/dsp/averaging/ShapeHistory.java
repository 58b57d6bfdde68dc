package org.isoline.dsp.averaging;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.isoline.dsp.BeatClass;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.cluster.Tolerance;
import org.isoline.dsp.state.State;
import org.isoline.dsp.state.Stateful;

/** The recent beats of each shape: their classes, and the intervals before them. */
final class ShapeHistory implements Stateful {
    private static final int RECENT_BEATS = 16;
    private static final double DUE_SHARE = 0.85;
    private static final Tolerance LENIENT = new Tolerance(0.88, 1.35, true);
    private static final Tolerance STRICT = new Tolerance(0.94, 1.25, false);

    private final List<Member> members = new ArrayList<>();

    private record Member(int shapeId, BeatClass beatClass, long interval) {}

    /** The interval is 0 for a beat that has none before it. */
    void add(int shapeId, BeatClass beatClass, long interval) {
        members.add(new Member(shapeId, beatClass, interval));
        List<Member> own =
                members.stream().filter(member -> member.shapeId == shapeId).toList();
        if (own.size() > RECENT_BEATS) {
            members.remove(own.get(0));
        }
    }

    /** Forgets the shapes that are gone. */
    void retain(IntPredicate exists) {
        members.removeIf(member -> !exists.test(member.shapeId));
    }

    /** The commonest, and of several the first in {@link BeatClass}; unknown without a beat. */
    BeatClass classOf(int shapeId) {
        List<BeatClass> votes = members.stream()
                .filter(member -> member.shapeId == shapeId)
                .map(Member::beatClass)
                .sorted()
                .toList();
        return votes.stream()
                .max(Comparator.comparingInt(vote -> Collections.frequency(votes, vote)))
                .orElse(BeatClass.Q);
    }

    /**
     * How like a shape a beat must be, where the residue hides all that noise could explain. One that comes when the
     * shape is due gets the benefit of the doubt. One that is early, or follows a ventricular beat, may belong to a run
     * and must fit closely. And a ventricular one never gets the mean of conducted ones.
     */
    Optional<Tolerance> tolerance(int shapeId, BeatClass beatClass, long interval, BeatClass previousClass) {
        if (classOf(shapeId) == BeatClass.V) {
            return Optional.of(beatClass == BeatClass.V ? LENIENT : STRICT);
        }
        if (beatClass == BeatClass.V) {
            return Optional.empty();
        }
        double[] intervals = members.stream()
                .filter(member -> member.shapeId == shapeId)
                .mapToDouble(Member::interval)
                .toArray();
        boolean due = intervals.length == 0 || interval >= DUE_SHARE * Vectors.median(intervals, 0, intervals.length);
        return Optional.of(due && previousClass != BeatClass.V ? LENIENT : STRICT);
    }

    @Override
    public void persist(State state) {
        state.each(members, (s, member) -> {
            Member known = member == null ? new Member(0, BeatClass.Q, 0) : member;
            return new Member(s.number(known.shapeId), s.choice(known.beatClass), s.number(known.interval));
        });
    }
}
