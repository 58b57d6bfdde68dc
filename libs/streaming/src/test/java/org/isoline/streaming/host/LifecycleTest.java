package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.AlertChange;
import org.isoline.schemas.avro.AlertEvent;
import org.isoline.schemas.avro.AlertKind;
import org.isoline.schemas.avro.RecordingEnd;
import org.isoline.schemas.avro.RejectedRecord;
import org.isoline.schemas.avro.RejectionReason;
import org.isoline.schemas.avro.SignalChunk;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.Test;

/** How recordings begin and end in the host, and what it rejects. */
class LifecycleTest {
    private static final Recording FIRST = Bench.recording("a", 1, "profile=none");
    private static final Recording SECOND = Bench.recording("a", 2, "profile=none");
    private static final Recording NEIGHBOUR = Bench.recording("b", 1, "profile=none");
    private static final Duration TEN_MINUTES = Duration.ofMinutes(10);

    private final Bench bench = new Bench(Bench.FILTER);

    private static Envelope chunk(Recording recording, long from, long to) {
        return new Envelope(
                recording, new Chunk(from, new float[recording.leads().size()][(int) (to - from)]), false, false);
    }

    private static Envelope last(Recording recording, long from, long to) {
        return new Envelope(recording, chunk(recording, from, to).chunk(), false, true);
    }

    @Test
    void aNewStartEndsTheEarlierRecordingAndItsStragglersEndNothing() {
        List.of(
                        chunk(FIRST, 0, 100),
                        chunk(SECOND, 0, 50),
                        chunk(FIRST, 0, 100),
                        chunk(FIRST, 100, 200),
                        chunk(SECOND, 50, 90))
                .forEach(envelope -> {
                    bench.send(envelope);
                    bench.restart();
                });

        assertThat(bench.summary()).isEqualTo("a@1:0-100 a@1:end a@2:0-90");
        assertThat(bench.rejections()).containsExactly(RejectionReason.AFTER_END);
    }

    @Test
    void aRetriedLastChunkDoesNotReopenItsRecording() {
        bench.send(last(FIRST, 0, 100));
        bench.send(last(FIRST, 0, 100));

        assertThat(bench.summary()).isEqualTo("a@1:0-100 a@1:end");
        assertThat(bench.rejections()).isEmpty();
    }

    @Test
    void anEndedRecordingLeavesOnlyANoteWhichExpires() {
        IntStream.range(0, 40).forEach(i -> bench.send(chunk(FIRST, i * 100L, i * 100L + 100)));
        bench.send(last(FIRST, 4000, 4000));
        assertThat(bench.stored()).containsOnlyKeys("ended/a");

        bench.pass(Duration.ofHours(25));
        assertThat(bench.stored()).isEmpty();
    }

    @Test
    void theFirstChunksPipelineHoldsAndIsSpeltOut() {
        bench.send(chunk(FIRST, 0, 100));
        bench.send(chunk(Bench.recording("a", 1, "profile=exercise"), 100, 200));

        assertThat(bench.output())
                .hasSize(2)
                .allMatch(envelope -> envelope.recording()
                        .pipeline()
                        .equals(PipelineSpec.profile("none").toString()));
    }

    @Test
    void aChunkWithAnotherRateOrOtherLeadsIsRejected() {
        bench.send(chunk(FIRST, 0, 100));
        bench.send(chunk(new Recording("a", FIRST.startedAt(), 500, FIRST.leads(), "", true), 100, 200));
        bench.send(chunk(new Recording("a", FIRST.startedAt(), 250, List.of("II"), "", true), 100, 200));

        assertThat(bench.summary()).isEqualTo("a@1:0-100");
        assertThat(bench.rejections()).containsExactly(RejectionReason.MISMATCH, RejectionReason.MISMATCH);
    }

    @Test
    void aLatecomerIsRejectedWithItsBytesAndItsOrigin() {
        List.of(chunk(FIRST, 0, 100), chunk(FIRST, 200, 500), chunk(FIRST, 500, 800), chunk(FIRST, 100, 200))
                .forEach(bench::send);

        assertThat(bench.records(Topics.REJECTED)).singleElement().satisfies(rejected -> {
            assertThat(rejected.getReason()).isEqualTo(RejectionReason.LATE);
            assertThat(rejected.getOriginTopic() + "@" + rejected.getOriginOffset())
                    .isEqualTo("ecg.raw@3");
            assertThat(rejected.getOriginalValue())
                    .isEqualTo(ByteBuffer.wrap(SignalTopic.RAW.encode(chunk(FIRST, 100, 200))));
        });
    }

    @Test
    void badRecordsAreRejectedAndTheLiveRecordingGoesOn() {
        List<Consumer<SignalChunk>> faults = List.of(
                c -> c.setRateHz(Double.NaN),
                c -> c.setRateHz(50),
                c -> c.setLeads(List.of()),
                c -> c.setFirstSample(-1),
                c -> c.setFirstSample(Long.MAX_VALUE),
                c -> c.setSamplesUv(ByteBuffer.allocate(7)),
                c -> c.setStreamId("b"),
                c -> c.setStreamId("../a"),
                c -> c.setPipeline("emg=magic"),
                c -> c.setPipeline("averaging=fixed:residue=100;x"),
                c -> c.setSamplesUv(
                        ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN).putFloat(0, Float.POSITIVE_INFINITY)));
        bench.send(chunk(FIRST, 0, 100));
        for (Consumer<SignalChunk> fault : faults) {
            SignalChunk record = Topics.RAW.decode(SignalTopic.RAW.encode(chunk(SECOND, 0, 10)));
            fault.accept(record);
            bench.send(FIRST.key(), Topics.RAW.encode(record), 0);
        }
        bench.send(null, null, 0);
        bench.send(FIRST.key(), new byte[] {1, 2, 3}, 0);
        bench.send(chunk(FIRST, 100, 200));

        assertThat(bench.summary()).isEqualTo("a@1:0-200");
        assertThat(bench.rejections())
                .isEqualTo(Stream.concat(
                                faults.stream().map(fault -> RejectionReason.IMPOSSIBLE),
                                Stream.of(RejectionReason.UNDECODABLE, RejectionReason.UNDECODABLE))
                        .toList());
    }

    @Test
    void aLargeRejectedRecordIsKeptWholeInParts() {
        byte[] garbage = new byte[1_040_000];
        new Random(1).nextBytes(garbage);

        bench.send(FIRST.key(), garbage, 0);

        ByteBuffer joined = ByteBuffer.allocate(garbage.length);
        assertThat(bench.records(Topics.REJECTED))
                .hasSize(2)
                .allMatch(part -> part.getPartCount() == 2)
                .isSortedAccordingTo(Comparator.comparing(RejectedRecord::getPart));
        bench.records(Topics.REJECTED).forEach(part -> joined.put(part.getOriginalValue()));
        assertThat(Arrays.mismatch(joined.array(), garbage)).isEqualTo(-1);
    }

    @Test
    void tenSilentMinutesEndARecordingAndItsDeviceMayComeBack() {
        bench.send(chunk(FIRST, 0, 100));
        bench.pass(TEN_MINUTES.minusSeconds(1));
        assertThat(bench.summary()).isEqualTo("a@1:0-100");

        bench.pass(Duration.ofSeconds(1));
        bench.send(chunk(FIRST, 200, 500));
        bench.restart();
        bench.send(chunk(FIRST, 500, 800));

        assertThat(bench.summary()).isEqualTo("a@1:0-100 a@1:end a@1:200-800");
    }

    @Test
    void silenceCountsFromTheServicesOwnStart() {
        bench.send(chunk(FIRST, 0, 100));
        bench.pass(Duration.ofMinutes(9));
        bench.restart();
        bench.pass(Duration.ofMinutes(9));
        assertThat(bench.summary()).isEqualTo("a@1:0-100");

        bench.pass(Duration.ofMinutes(1));
        assertThat(bench.summary()).isEqualTo("a@1:0-100 a@1:end");
    }

    @Test
    void silenceDoesNotCountWhileThereIsABacklog() {
        bench.send(chunk(FIRST, 0, 100));
        for (int second = 0; second < 700; second++) {
            bench.sendAfter(60_000, chunk(NEIGHBOUR, second, second + 1));
            bench.pass(Duration.ofSeconds(1));
        }
        assertThat(bench.summary()).isEqualTo("a@1:0-100 b@1:0-700");
    }

    @Test
    void aLaterStageEndsNothingForSilenceButRaisesOneAlertAndClearsIt() {
        Bench detection = new Bench(Bench.DETECTION);
        detection.send(chunk(FIRST, 0, 100));
        detection.pass(TEN_MINUTES.multipliedBy(2));
        detection.restart();
        detection.pass(TEN_MINUTES);
        detection.send(chunk(FIRST, 100, 200));
        detection.restart();
        detection.send(chunk(FIRST, 200, 300));

        assertThat(detection.summary()).doesNotContain("end");
        assertThat(detection.records(Topics.ALERTS))
                .extracting(AlertEvent::getEvent)
                .containsExactly(
                        new AlertChange(AlertKind.SILENT, true, 100L, null, null),
                        new AlertChange(AlertKind.SILENT, false, 100L, null, null));
    }

    @Test
    void eachTopicOfAStageGetsAMarkerWhichPassesAFailureOn() {
        Bench detection = new Bench(Bench.DETECTION);
        detection.send(chunk(FIRST, 0, 100));
        detection.send(Envelope.marker(FIRST, 100, Optional.of("upstream broke")));

        assertThat(detection.summary()).isEqualTo("a@1:0-100 a@1:failed");
        assertThat(detection.events()).containsExactly(new RecordingEnd("upstream broke"));
        assertThat(detection.records(Topics.ALERTS))
                .extracting(AlertEvent::getEvent)
                .containsExactly(new RecordingEnd("upstream broke"));
        assertThat(detection.stored()).isEmpty();
    }

    @Test
    void aStreamWhoseStageThrowsIsSetAsideAndItsNeighbourDoesNotNotice() {
        bench.restartAs(new StageDefinition(
                "filter",
                SignalTopic.RAW,
                settings -> plan -> new Stage() {
                    @Override
                    public void push(Chunk chunk, Output out) {
                        out.samples(chunk);
                        if (chunk.length() == 13) {
                            throw new ArithmeticException("unlucky");
                        }
                    }

                    @Override
                    public void finish(Output out) {}

                    @Override
                    public void persist(State state) {}
                },
                SignalTopic.FILTERED,
                List.of()));

        List.of(
                        chunk(FIRST, 0, 100),
                        chunk(FIRST, 100, 113),
                        chunk(NEIGHBOUR, 0, 50),
                        chunk(FIRST, 113, 200),
                        chunk(NEIGHBOUR, 50, 90),
                        chunk(SECOND, 0, 9))
                .forEach(bench::send);

        assertThat(bench.summary()).isEqualTo("a@1:0-100 a@1:failed b@1:0-90 a@2:0-9");
        assertThat(bench.rejections()).containsExactly(RejectionReason.STAGE_FAILED, RejectionReason.STAGE_FAILED);
        assertThat(bench.records(Topics.REJECTED).get(0).getDetail()).contains("unlucky");
    }
}
