package org.isoline.dsp.qrs;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.Scratch;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.leads.LeadChoice;
import org.isoline.dsp.leads.LeadQuality;
import org.isoline.dsp.network.LeadNetwork;
import org.isoline.dsp.network.Softmax;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/**
 * Takes each peak of the leads' envelopes as a candidate, has a small network weigh its shape, its surroundings and
 * its likeness to earlier beats in every lead, and leaves the doubtful ones to the rhythm. {@link CandidateRules} and
 * {@link RapidRhythm} cover what the network does not know.
 */
public final class RobustDetector implements QrsDetector {

    private static final int PEAK_REACH = 6;
    // A peak this far below its neighbour is a P wave, a T wave or a ripple, and not worth the network's time.
    private static final double MIN_PEAK_RATIO = 0.02;
    private static final double SMALLEST_UV = 6;
    // In a signal without noise, even what is left of an erased pacing pulse would stand out. So a faint candidate must
    // have some height, and must not be dwarfed by the beats.
    private static final double FAINT_UV = 14;
    private static final double SMALLEST_RANGE_UV = 35;
    private static final double SMALLEST_FAINT_RATIO = 0.1;
    private static final double LEARN_LOG_ODDS = 2;
    private static final double MIN_SIZE_RATIO = 0.35;
    private static final int MAX_SCORED_LEADS = 3;

    // The first candidates wait until there is enough signal to compare them with.
    private static final int WARM_UP_FRAMES = 180;
    private static final double MAX_WAIT_SECONDS = 1.8;

    private static final double NARROW_GAIN = 0.25;
    private static final double NARROW_SHARE = 0.6;
    private static final double RULE_QUALITY = Softmax.probability(CandidateRules.CLEAN_BY_RULE_LOG_ODDS);

    private final Judge judge;

    private final RapidRhythm rapid = new RapidRhythm();
    private final Capture capture = new Capture();
    private final CandidateRules rules = new CandidateRules(capture);
    private final Envelopes frames;
    private final ShapeMemory[] shapes;
    private final RPeakLocator apex = new RPeakLocator();
    private final RhythmConfidence confidence;
    private final BeatSequenceDecoder rhythm;
    private final int patience;
    private Opinion opinion = Opinion.NONE;
    private long samples;
    private long nextFrame;
    private long lastFullSize;
    private long endFrame = Long.MAX_VALUE;

    private long lastLikely = Long.MIN_VALUE / 2;
    private double narrowShare;

    /** Gives two log odds for a candidate: that it is a beat, and that the signal around it is clean. */
    public interface Judge {
        float[] weigh(long frame, List<float[]> leads);
    }

    private static final class Shipped {
        static final LeadNetwork NETWORK = LeadNetwork.named("qrs");
    }

    RobustDetector(Layout layout) {
        this(layout, (frame, leads) -> Shipped.NETWORK.apply(leads));
    }

    public RobustDetector(Layout layout, Judge judge) {
        this.judge = judge;
        frames = new Envelopes(layout);
        shapes = Stream.generate(ShapeMemory::new).limit(layout.leadCount()).toArray(ShapeMemory[]::new);
        confidence = new RhythmConfidence(layout);
        rhythm = new BeatSequenceDecoder(layout, confidence);
        patience = layout.samples(MAX_WAIT_SECONDS);
    }

    /** How many samples it has been given. */
    long samples() {
        return samples;
    }

    boolean seesNarrowBeats() {
        return narrowShare > NARROW_SHARE;
    }

    @Override
    public void consult(Opinion given) {
        opinion = given;
    }

    @Override
    public void pacingPulse(long sample) {
        capture.addPulse(frames.frameAt(sample));
    }

    @Override
    public void process(double[][] leads, int n, Sink sink) {
        samples += n;
        frames.append(leads, n);
        if (frames.count() >= WARM_UP_FRAMES) {
            scan(frames.count() - CandidateFeatures.LOOK_AHEAD, sink);
            frames.discardFor(nextFrame);
        }
    }

    @Override
    public void finish(Sink sink) {
        endFrame = frames.count() + Envelopes.ENVELOPE_DELAY;
        frames.padTo(endFrame + CandidateFeatures.LOOK_AHEAD);
        scan(endFrame, sink);
        rhythm.settleBefore(samples, samples - 1, sink);
    }

    @Override
    public long settledSample() {
        return Math.min(rhythm.oldest(), Math.max(0, frames.sampleAt((double) (nextFrame - RPeakLocator.REACH))));
    }

    private void scan(long end, Sink sink) {
        int before = CandidateFeatures.SHAPE_BEFORE;
        try (Scratch scratch = Scratch.open()) {
            double[] salience = scratch.array();
            while (nextFrame < end) {
                int n = (int) Math.min(Block.MAX_LENGTH / 2, end - nextFrame);
                frames.salience().read(nextFrame - before, salience, before + n + CandidateFeatures.LOOK_AHEAD);
                for (int at = before; at < before + n; at++, nextFrame++) {
                    capture.advance(nextFrame);
                    if (rapid.advance(frames, nextFrame)) {
                        reportRapid(sink);
                    } else if (isCandidate(salience, at)) {
                        examine(sink);
                    }
                    if (rhythm.oldest() != Long.MAX_VALUE && now() - rhythm.oldest() >= patience) {
                        settleOverdue(sink);
                    }
                }
            }
        }
    }

    private void reportRapid(Sink sink) {
        if (rapid.isBeat(nextFrame)) {
            rhythm.impose(rapid.apex(frames, nextFrame, samples), RULE_QUALITY, now(), sink);
        }
    }

    private void settleOverdue(Sink sink) {
        long examined = frames.sampleAt((double) (nextFrame - RPeakLocator.REACH));
        // Right after the warm-up, the candidates after an overdue one may not all have been seen yet.
        if (examined - rhythm.oldest() >= patience / 2) {
            rhythm.settleBefore(rhythm.oldest() + 1, now(), sink);
        }
    }

    private static boolean isCandidate(double[] salience, int at) {
        double value = salience[at];
        return value > salience[at - 1]
                && value >= salience[at + 1]
                && value > Vectors.largestSize(salience, at - PEAK_REACH, at)
                && value >= Vectors.largestSize(salience, at + 1, at + PEAK_REACH + 1)
                && value >= MIN_PEAK_RATIO * Vectors.largestSize(salience, at - 40, at + 28);
    }

    /** The frames that the decision on the next frame may read. */
    private long seen() {
        return Math.max(WARM_UP_FRAMES, nextFrame + CandidateFeatures.LOOK_AHEAD + 1);
    }

    private long now() {
        return Math.min(samples - 1, frames.sampleCompleting(seen()));
    }

    private void examine(Sink sink) {
        int largest = frames.largestLead(nextFrame);
        if (frames.envelope(largest).get(nextFrame) < SMALLEST_UV) {
            return;
        }
        CandidateFeatures.Moment moment = new CandidateFeatures.Moment(
                nextFrame, Math.min(seen(), frames.count()), nextFrame - lastLikely, endFrame - nextFrame);
        List<CandidateFeatures> leads = new ArrayList<>(shapes.length);
        List<float[]> features = new ArrayList<>(shapes.length);
        for (int lead = 0; lead < shapes.length; lead++) {
            CandidateFeatures.of(frames, lead, moment, shapes[lead]).ifPresent(leads::add);
        }
        if (leads.stream().allMatch(this::isNegligible)) {
            return;
        }
        // Many leads of noise would outvote one good lead by their number, so only the best few are scored.
        List<CandidateFeatures> heard =
                leads.size() > MAX_SCORED_LEADS ? LeadChoice.best(leads, MAX_SCORED_LEADS, this::qualityAround) : leads;
        heard.forEach(lead -> features.add(lead.values()));
        float[] judged = judge.weigh(nextFrame, features);
        CandidateFeatures main =
                leads.stream().filter(lead -> lead.lead() == largest).findAny().orElseThrow();
        if (judged[0] > 0) {
            narrowShare += NARROW_GAIN * ((main.isNarrow() ? 1 : 0) - narrowShare);
        }
        float[] odds = rules.apply(
                moment,
                judged,
                () -> opinion.logOdds(frames.sampleAt((double) nextFrame), now()),
                main,
                leads.stream().anyMatch(lead -> lead.conspicuous() && isFullSize(lead, 1)));
        if (odds[0] < BeatSequenceDecoder.REJECT_LOG_ODDS) {
            return;
        }
        boolean conspicuous = odds[1] > 0
                && odds[0] + odds[1] > LEARN_LOG_ODDS
                && heard.stream().anyMatch(CandidateFeatures::conspicuous);
        boolean likely =
                odds[0] - confidence.penalty(frames.sampleAt((double) nextFrame), conspicuous) > LEARN_LOG_ODDS;
        apex.chooseLead(leads);
        long rSample = apex.locate(frames, nextFrame, samples, likely);
        lastLikely = likely ? nextFrame : lastLikely;
        double quality = Softmax.probability(odds[0]) * Softmax.probability(odds[1]);
        // At the very end, the calm after a candidate is only padding, and makes any ripple look like a beat.
        if (conspicuous || moment.left() > PEAK_REACH || odds[0] >= BeatSequenceDecoder.ACCEPT_LOG_ODDS) {
            rhythm.offer(new BeatSequenceDecoder.Candidate(rSample, odds[0], quality, conspicuous), now(), sink);
        }
        // Shapes learned from noise would make more noise look like beats, so a lone beat does not update the
        // templates.
        if (odds[0] - confidence.penalty(rSample, false) > LEARN_LOG_ODDS) {
            learn(leads);
        }
    }

    /** A small wave among beats of full size may be a blocked P wave, and its template would let in all the others. */
    private void learn(List<CandidateFeatures> leads) {
        if (leads.stream().anyMatch(lead -> isFullSize(lead, MIN_SIZE_RATIO))) {
            lastFullSize = nextFrame;
        } else if (nextFrame - lastFullSize < Envelopes.HISTORY) {
            return;
        }
        leads.forEach(lead -> shapes[lead.lead()].learn(lead.match()));
    }

    /** Of the largest wave around the candidate. By the candidate's own, the leads in which noise peaks would be chosen. */
    private LeadQuality qualityAround(CandidateFeatures lead) {
        double size = lead.match().size();
        double largest = Math.max(size, lead.background().peak());
        return LeadQuality.of(lead.lead(), largest, lead.background().mean())
                .with(shapes[lead.lead()].repeatability(), 1)
                .sized((size + largest) / 2);
    }

    private boolean isNegligible(CandidateFeatures lead) {
        return capture.isRemnant(nextFrame, lead.rangeUv())
                || (lead.match().size() < FAINT_UV
                        && (lead.rangeUv() < SMALLEST_RANGE_UV || !isFullSize(lead, SMALLEST_FAINT_RATIO)));
    }

    private boolean isFullSize(CandidateFeatures lead, double share) {
        return lead.match().size() >= share * shapes[lead.lead()].level();
    }

    @Override
    public void persist(State state) {
        state.parts(frames, apex, confidence, rhythm, rules, rapid, capture);
        state.parts(shapes);
        samples = state.number(samples);
        nextFrame = state.number(nextFrame);
        endFrame = state.number(endFrame);
        lastFullSize = state.number(lastFullSize);
        lastLikely = state.number(lastLikely);
        narrowShare = state.number(narrowShare);
    }
}
