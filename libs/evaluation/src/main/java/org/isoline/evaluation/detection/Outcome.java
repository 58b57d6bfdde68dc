package org.isoline.evaluation.detection;

import static org.isoline.evaluation.detection.StandardProtocol.text;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.RWave;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.evaluation.BeatScore;
import org.isoline.evaluation.WholeSignal;

/** What a pipeline makes of one case of {@link StandardProtocol}. */
final class Outcome implements Pipeline.Listener {
    private static final double LONGEST_DETECTION_SECONDS = 2;
    private static final double RATE_TOLERANCE_BPM = 5;

    final double rateHz;
    final double delaySeconds;
    final List<Long> beats = new ArrayList<>();
    final List<Vitals> vitals = new ArrayList<>();
    boolean asystole;

    Outcome(WholeSignal signal, PipelineSpec spec) {
        rateHz = signal.rateHz();
        delaySeconds = new Plan(spec, rateHz, 1).filterDelaySeconds() + LONGEST_DETECTION_SECONDS;
        signal.stream(spec, this);
    }

    @Override
    public void rWave(RWave rWave) {
        beats.add(rWave.rSample());
    }

    @Override
    public void vitals(Vitals ofOneSecond) {
        vitals.add(ofOneSecond);
    }

    @Override
    public void alert(Alert alert) {
        asystole |= alert.kind() == Alert.Kind.ASYSTOLE;
    }

    BeatScore score(double[] seconds) {
        return BeatScore.of(
                Arrays.stream(seconds).mapToLong(at -> Math.round(at * rateHz)).toArray(),
                beats.stream().mapToLong(Long::longValue).toArray(),
                rateHz);
    }

    String faultOfBeats(double[] seconds) {
        BeatScore score = score(seconds);
        return score.missed() + score.invented() == 0 ? "" : describe(score);
    }

    String faultOfRate(double bpm, double fromSeconds) {
        return vitals.stream()
                .filter(shown -> shown.sample() >= fromSeconds * rateHz)
                .filter(shown -> !(Math.abs(shown.heartRateBpm().orElse(Double.NaN) - bpm) <= RATE_TOLERANCE_BPM))
                .map(shown ->
                        text("%.0f bpm at %.0f s", shown.heartRateBpm().orElse(Double.NaN), shown.sample() / rateHz))
                .findFirst()
                .orElse(vitals.isEmpty() ? "no rate" : "");
    }

    static String describe(BeatScore score) {
        return text("%d of %d missed, %d invented", score.missed(), score.found() + score.missed(), score.invented());
    }
}
