package org.isoline.dsp.order;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Results;
import org.isoline.dsp.state.State;

/** At 100 Hz, so 200 samples are the patience and 1,000 the longest hole that is filled. A sample's value is its index. */
class SequencerTest implements Sequencer.Sink {
    private Sequencer sequencer = Sequencer.forDevice(100, 1);
    private final List<Chunk> ordered = new ArrayList<>();
    private final List<String> rejected = new ArrayList<>();
    private int ends;

    @Example
    void repeatedSamplesAreDroppedByIndex() {
        send(0, 50).send(0, 50).send(30, 80).send(10, 20);

        assertThat(runs()).isEqualTo("0-80");
        assertThat(rejected).isEmpty();
    }

    @Example
    void aRecordingStartsAtSampleZero() {
        send(50, 100);
        assertThat(runs()).isEmpty();

        send(0, 50);
        assertThat(runs()).isEqualTo("0-100");
    }

    @Example
    void oneChunkAfterAHoleWaitsHoweverLongItIsAndHoweverOftenItComes() {
        send(0, 50).send(100, 900).send(100, 900);

        assertThat(runs()).isEqualTo("0-50");
    }

    @Example
    void aHoleIsClosedOnceOverTwoSecondsWaitAndAShortOneBecomesNaN() {
        send(0, 50).send(1050, 1150).send(1150, 1250);
        assertThat(runs()).isEqualTo("0-50");

        send(1250, 1251);
        assertThat(runs()).isEqualTo("0-50 NaN:50-1050 1050-1251");
    }

    @Example
    void aHoleOfOverTenSecondsHasNoSamples() {
        send(0, 50).send(1051, 1200).send(1200, 1300);

        assertThat(runs()).isEqualTo("0-50 1051-1300");
    }

    @Example
    void aChunkThatComesAfterItsHoleWasClosedIsRejected() {
        send(0, 50).send(100, 250).send(250, 400).send(50, 100).send(0, 50);

        assertThat(rejected).containsExactly("LATE 50");
    }

    @Example
    void anEarlyEndWaitsForWhatIsBeforeIt() {
        send(0, 50).offer(100, 150, true, false);
        assertThat(ends).isZero();

        send(50, 100);
        assertThat(runs()).isEqualTo("0-150");
        assertThat(ends).isOne();
    }

    @Example
    void aStrayChunkMakesNoLatecomersAndIsRejectedAtTheEnd() {
        send(0, 50)
                .send(9_000_000, 9_000_500)
                .send(100, 150)
                .send(50, 100)
                .send(150, 900)
                .offer(900, 950, true, false);

        assertThat(runs()).isEqualTo("0-950");
        assertThat(rejected).containsExactly("AFTER_END 9000000");
    }

    @Example
    void aStrayDoesNotMoveTheIndexOfARecordingThatIsCutOff() {
        send(0, 50).send(9_000_000, 9_000_500).send(100, 150);

        sequencer.cutOff(true, this);

        assertThat(runs()).isEqualTo("0-50 NaN:50-100 100-150");
        assertThat(rejected).containsExactly("STRAY 9000000");
        assertThat(ends).isOne();
    }

    @Example
    void aDeclaredHoleIsNotWaitedFor() {
        send(0, 50).offer(5000, 5010, true, true);

        assertThat(runs()).isEqualTo("0-50 5000-5010");
        assertThat(ends).isOne();
    }

    @Example
    void aDeviceThatComesBackGoesOnAsAfterALongHole() {
        send(0, 50).sequencer.cutOff(true, this);
        sequencer = Sequencer.resuming(100, 1, sequencer.coverage());

        send(100, 250).send(250, 400);

        assertThat(runs()).isEqualTo("0-50 100-400");
    }

    @Property(tries = 200, seed = "21")
    void nearbySwapsAndRepeatsLoseNothing(@ForAll long seed) {
        sequencer = Sequencer.forDevice(100, 1);
        ordered.clear();
        Random random = new Random(seed);
        for (int group = 0; group < 10; group++) {
            List<Integer> chunks = new ArrayList<>(
                    IntStream.range(4 * group, 4 * group + 4).boxed().toList());
            chunks.add(random.nextInt(4 * group + 4));
            Collections.shuffle(chunks, random);
            chunks.forEach(chunk -> send(25L * chunk, 25L * chunk + 25));
        }
        assertThat(runs()).isEqualTo("0-1000");
        assertThat(rejected).isEmpty();
    }

    private SequencerTest send(long from, long to) {
        offer(from, to, false, false);
        return this;
    }

    /** Every step goes through a saved state. */
    private void offer(long from, long to, boolean end, boolean afterHole) {
        float[][] samples = new float[1][(int) (to - from)];
        for (int i = 0; i < samples[0].length; i++) {
            samples[0][i] = (float) (from + i);
        }
        sequencer.offer(new Arrival(new Chunk(from, samples), end, afterHole, 0), this);
        byte[] saved = State.save(sequencer);
        sequencer = Sequencer.forDevice(100, 1);
        State.load(sequencer, saved);
    }

    private String runs() {
        long[] indices = Results.indices(ordered);
        float[] values = Results.lead(ordered, 0);
        StringJoiner runs = new StringJoiner(" ");
        for (int start = 0, i = 0; i < indices.length; i++) {
            assertThat(Float.isNaN(values[i]) || values[i] == (float) indices[i])
                    .isTrue();
            if (i + 1 == indices.length
                    || indices[i + 1] != indices[i] + 1
                    || Float.isNaN(values[i + 1]) != Float.isNaN(values[i])) {
                runs.add((Float.isNaN(values[i]) ? "NaN:" : "") + indices[start] + "-" + (indices[i] + 1));
                start = i + 1;
            }
        }
        return runs.toString();
    }

    @Override
    public void ordered(Chunk chunk) {
        ordered.add(chunk);
    }

    @Override
    public void rejected(Arrival arrival, Sequencer.Refusal refusal) {
        rejected.add(refusal + " " + arrival.chunk().firstSample());
    }

    @Override
    public void end() {
        ends++;
    }
}
