package org.isoline.streaming.host;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.avro.generic.IndexedRecord;
import org.apache.avro.specific.SpecificRecordBase;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import org.isoline.schemas.avro.RWaveEvent;
import org.isoline.schemas.avro.TEndEvent;
import org.isoline.simulator.Patient;
import org.isoline.simulator.Simulation;
import org.isoline.streaming.wire.Envelope;
import org.isoline.streaming.wire.Recording;
import org.isoline.streaming.wire.SignalTopic;

/**
 * What a release has stored, made from the simulator: the store of each method in mid-recording, and records of each
 * topic. Each file is a gzipped series of names and values. A file is never replaced.
 */
final class ReleasedData {
    static final Path ROOT = Path.of("src/test/resources/released");
    static final double RATE_HZ = 128;
    static final int CHUNK = 32;
    static final int CHUNKS = 120;
    static final String STREAM = "fixture";
    static final String SETTINGS = "settings";
    static final String CHUNKS_TAKEN = "chunks taken";
    static final String SAMPLES_OUT = "samples out";
    static final String AWAITING_T_END = "awaiting a T end";

    private ReleasedData() {}

    static void addMissing(String version) throws IOException {
        Path folder = Files.createDirectories(ROOT.resolve(version));
        for (String settings : methods()) {
            writeIfNew(folder.resolve(fileName(settings)), () -> stateOf(settings));
        }
        writeIfNew(folder.resolve("topics.gz"), ReleasedData::topics);
    }

    static List<String> methods() {
        return Stream.concat(
                        Stream.of("averaging=sliding:align=warp,residue=2"),
                        Catalogue.STEPS.stream()
                                .flatMap(step ->
                                        step.methods().stream().map(method -> step.name() + "=" + method.name())))
                .toList();
    }

    static String fileName(String settings) {
        return "state-" + settings.replaceAll("[^a-z0-9]+", "-") + ".gz";
    }

    static StageDefinition stageOf(String settings) {
        return settings.startsWith("averaging")
                ? Bench.AVERAGING
                : settings.matches("(qrs|t-end|rhythm|alerts)=.*") ? Bench.DETECTION : Bench.FILTER;
    }

    /** The whole input of the stage that runs this method. Whole microvolts, which keeps the files small. */
    static List<Envelope> input(String settings) {
        Recording recording =
                new Recording(STREAM, Instant.EPOCH, RATE_HZ, List.of("II"), "profile=none;" + settings, true);
        Simulation simulation = new Patient(1)
                .rateHz(RATE_HZ)
                .leads(1)
                .ectopicEvery(6)
                .humUv(20, 50)
                .muscleUv(8)
                .simulate();
        List<Envelope> input = new ArrayList<>();
        for (int i = 0; i < CHUNKS; i++) {
            float[][] samples = simulation.next(CHUNK);
            for (int at = 0; at < CHUNK; at++) {
                samples[0][at] = Math.round(samples[0][at]);
            }
            List<Beat> beats = simulation.takeBeats().stream()
                    .filter(beat -> stageOf(settings).equals(Bench.AVERAGING))
                    .map(beat -> (long) beat.r())
                    .map(r ->
                            new Beat(new RWave(r, OptionalDouble.empty(), 1, r), TEnd.missing(r, TEnd.Reason.DISABLED)))
                    .toList();
            input.add(new Envelope(recording, new Chunk((long) i * CHUNK, samples, beats), false, i == CHUNKS - 1));
        }
        return input;
    }

    static Map<String, byte[]> read(Path file) throws IOException {
        Map<String, byte[]> entries = new LinkedHashMap<>();
        try (DataInputStream in = new DataInputStream(new GZIPInputStream(Files.newInputStream(file)))) {
            for (int left = in.readInt(); left > 0; left--) {
                entries.put(in.readUTF(), in.readNBytes(in.readInt()));
            }
        }
        return entries;
    }

    /** Stops three chunks after a snapshot, so that there is a journal too. A note of an ended recording lies beside it. */
    private static Map<String, byte[]> stateOf(String settings) {
        Bench bench = new Bench(stageOf(settings));
        List<Envelope> input = input(settings);
        bench.send(new Envelope(
                new Recording(STREAM, Instant.EPOCH.minusSeconds(1), RATE_HZ, List.of("II"), "", true),
                new Chunk(0, new float[1][0]),
                false,
                true));
        int taken = CHUNKS / 2;
        input.subList(0, taken - 3).forEach(bench::send);
        bench.restart();
        input.subList(taken - 3, taken).forEach(bench::send);
        Map<String, byte[]> entries = new LinkedHashMap<>(bench.stored());
        entries.keySet().removeIf(key -> key.matches("journal/.*/([3-9]|\\d\\d+)"));
        List<Object> events = bench.events();
        long awaiting = events.stream().filter(RWaveEvent.class::isInstance).count()
                - events.stream().filter(TEndEvent.class::isInstance).count();
        Map.of(SETTINGS, settings, CHUNKS_TAKEN, taken, SAMPLES_OUT, bench.samples().length, AWAITING_T_END, awaiting)
                .forEach((name, value) -> entries.put(name, value.toString().getBytes(StandardCharsets.UTF_8)));
        return new TreeMap<>(entries);
    }

    /** Some records of each topic, each beside its fields as text. */
    private static Map<String, byte[]> topics() {
        Map<String, byte[]> entries = new LinkedHashMap<>();
        List<Envelope> input = input("averaging=default");
        add(
                entries,
                Topics.RAW,
                input.stream()
                        .map(envelope -> Topics.RAW.decode(SignalTopic.RAW.encode(envelope)))
                        .toList());
        for (StageDefinition stage : List.of(Bench.FILTER, Bench.DETECTION, Bench.AVERAGING)) {
            Bench bench = new Bench(stage);
            input.subList(0, 9).forEach(bench::send);
            bench.pass(Duration.ofSeconds(20));
            bench.send(new byte[] {1}, new byte[] {2, 3}, 0);
            input.subList(9, input.size()).forEach(bench::send);
            Topics.ALL.forEach(topic -> add(entries, topic, bench));
            input = bench.output();
        }
        return entries;
    }

    private static <T extends SpecificRecordBase> void add(Map<String, byte[]> entries, Topic<T> topic, Bench bench) {
        add(entries, topic, bench.records(topic));
    }

    private static <T extends SpecificRecordBase> void add(
            Map<String, byte[]> entries, Topic<T> topic, List<T> records) {
        for (int i = 0; i < records.size(); i++) {
            if (i < 6 || i >= records.size() - 3) {
                entries.put(topic + "/" + i, topic.encode(records.get(i)));
                entries.put(
                        topic + "/" + i + " as text",
                        String.join("\n", fields("", records.get(i))).getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    /** One {@code path=value} for each field, at any depth. */
    static List<String> fields(String path, Object value) {
        if (value instanceof IndexedRecord record) {
            return record.getSchema().getFields().stream()
                    .flatMap(field -> fields(path + "." + field.name(), record.get(field.pos())).stream())
                    .toList();
        }
        if (value instanceof List<?> items) {
            return IntStream.range(0, items.size())
                    .boxed()
                    .flatMap(i -> fields(path + "." + i, items.get(i)).stream())
                    .toList();
        }
        return List.of(path + "="
                + (value instanceof ByteBuffer bytes
                        ? StandardCharsets.ISO_8859_1.decode(Base64.getEncoder().encode(bytes.duplicate()))
                        : value));
    }

    private static void writeIfNew(Path file, Supplier<Map<String, byte[]>> content) throws IOException {
        if (Files.exists(file)) {
            return;
        }
        Map<String, byte[]> entries = content.get();
        try (DataOutputStream out = new DataOutputStream(new GZIPOutputStream(Files.newOutputStream(file)))) {
            out.writeInt(entries.size());
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                out.writeUTF(entry.getKey());
                out.writeInt(entry.getValue().length);
                out.write(entry.getValue());
            }
        }
    }
}
