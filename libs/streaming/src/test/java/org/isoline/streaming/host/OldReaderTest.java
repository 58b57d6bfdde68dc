package org.isoline.streaming.host;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.Schema;
import org.apache.avro.data.TimeConversions;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.DecoderFactory;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.Placement;
import org.isoline.streaming.wire.Action;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.SignalTopic;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Reads what the stages write as programs outside Java do: with the first schema alone, and past the header. */
class OldReaderTest {
    private static final int HEADER_BYTES = 10;
    private static final Map<Topic<?>, List<byte[]>> WRITTEN = new HashMap<>();

    @BeforeAll
    static void runEveryStage() {
        List<Envelope> input = ReleasedData.input("averaging=default");
        Topics.ALL.forEach(topic -> WRITTEN.put(topic, new ArrayList<>()));
        input.forEach(envelope -> WRITTEN.get(Topics.RAW).add(SignalTopic.RAW.encode(envelope)));
        WRITTEN.get(Topics.ACTIONS)
                .add(new Action(
                                "a",
                                Instant.EPOCH,
                                "ann",
                                Action.Kind.LIMITS,
                                Map.of("longQtcMs", 480.0),
                                "",
                                Optional.empty())
                        .encode());
        WRITTEN.get(Topics.PLACEMENTS)
                .add(Topics.PLACEMENTS.encode(new Placement(
                        "a",
                        Instant.EPOCH,
                        250.0,
                        List.of("II"),
                        "",
                        true,
                        Instant.EPOCH,
                        500L,
                        250,
                        7,
                        false,
                        9L,
                        3L)));
        for (StageDefinition stage : List.of(Bench.FILTER, Bench.DETECTION, Bench.AVERAGING)) {
            Bench bench = new Bench(stage);
            input.subList(0, 9).forEach(bench::send);
            bench.pass(Duration.ofSeconds(20));
            bench.send(new byte[] {1}, new byte[] {2, 3}, 0);
            input.subList(9, input.size()).forEach(bench::send);
            Topics.ALL.forEach(topic -> WRITTEN.get(topic).addAll(bench.values(topic)));
            input = bench.output();
        }
    }

    static List<Topic<?>> topics() {
        return Topics.ALL;
    }

    @ParameterizedTest
    @MethodSource("topics")
    void everyFieldThatItKnowsReadsAsItDoesForUs(Topic<?> topic) throws IOException {
        GenericData model = new GenericData();
        model.addLogicalTypeConversion(new TimeConversions.TimestampMicrosConversion());
        Schema first = firstSchemaOf(topic);
        GenericDatumReader<Object> reader = new GenericDatumReader<>(first, first, model);

        assertThat(WRITTEN.get(topic)).isNotEmpty();
        for (byte[] value : WRITTEN.get(topic)) {
            Object read = reader.read(
                    null, DecoderFactory.get().binaryDecoder(value, HEADER_BYTES, value.length - HEADER_BYTES, null));

            assertThat(ReleasedData.fields("", topic.decode(value)))
                    .startsWith(ReleasedData.fields("", read).toArray(String[]::new));
        }
    }

    private static Schema firstSchemaOf(Topic<?> topic) throws IOException {
        try (InputStream text =
                Topics.class.getResourceAsStream("released/" + topic.schema().getName() + ".1.avsc")) {
            return new Schema.Parser().parse(text);
        }
    }
}
