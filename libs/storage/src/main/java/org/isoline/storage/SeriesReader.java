package org.isoline.storage;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificRecordBase;
import org.isoline.schemas.Topic;
import org.isoline.streaming.wire.EventRecord;
import org.jspecify.annotations.Nullable;

/** Reads the records of a series in order, one block at a time. */
final class SeriesReader<T> {
    /** By a file's schema. There are few, and each takes milliseconds to prepare. */
    private static final Map<String, Container.RecordReader<byte[]>> TOPIC_VALUES = new ConcurrentHashMap<>();

    private final List<SeriesFile> files;
    private final Function<String, Container.RecordReader<T>> readerFor;

    private SeriesReader(Path folder, FileSeries series, Function<String, Container.RecordReader<T>> readerFor) {
        this.files = SeriesFile.list(folder, series);
        this.readerFor = readerFor;
    }

    static SeriesReader<Samples> ofSamples(Path folder) {
        return new SeriesReader<>(folder, FileSeries.SAMPLES, schema -> SampleCodec::read);
    }

    static SeriesReader<EventRecord> ofEvents(Path folder, FileSeries series) {
        return ofTopic(folder, series, series.eventTopic()::decode);
    }

    /** {@code decode} gets each record as the value that this release would write to its topic. */
    static <T> SeriesReader<T> ofTopic(Path folder, FileSeries series, Function<byte[], T> decode) {
        return new SeriesReader<>(folder, series, schema -> {
            Container.RecordReader<byte[]> values =
                    TOPIC_VALUES.computeIfAbsent(schema, text -> valuesOf(series.topic(), text));
            return in -> decode.apply(values.read(in));
        });
    }

    Stream<Stored<T>> all() {
        return from(0, 0);
    }

    /**
     * Starts at the last block that begins early enough, found by bisection.
     *
     * @param isEarlyEnough whether nothing that is wanted comes before this record
     */
    Stream<Stored<T>> from(Predicate<T> isEarlyEnough) {
        if (files.isEmpty()) {
            return Stream.empty();
        }
        BiPredicate<Container, Integer> beginsEarlyEnough = (file, block) -> block < file.blockCount()
                && isEarlyEnough.test(read(file, block, 1).get(0).content());
        int index = lastWhere(files.size(), i -> beginsEarlyEnough.test(new Container(files.get(i)), 0));
        Container file = new Container(files.get(index));
        return from(index, lastWhere(file.blockCount(), block -> beginsEarlyEnough.test(file, block)));
    }

    Optional<Stored<T>> last() {
        for (int i = files.size() - 1; i >= 0; i--) {
            Container file = new Container(files.get(i));
            if (file.blockCount() > 0) {
                List<Stored<T>> records = read(file, file.blockCount() - 1, Integer.MAX_VALUE);
                return Optional.of(records.get(records.size() - 1));
            }
        }
        return Optional.empty();
    }

    /** Not by flatMap, whose iterator would hold a whole file. */
    private Stream<Stored<T>> from(int firstFile, int firstBlock) {
        Iterator<Stored<T>> records = new Iterator<>() {
            private int nextFile = firstFile;
            private int nextBlock = firstBlock;
            private @Nullable Container file;
            private Iterator<Stored<T>> block = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!block.hasNext()) {
                    if (file != null && nextBlock < file.blockCount()) {
                        block = read(file, nextBlock++, Integer.MAX_VALUE).iterator();
                    } else if (nextFile < files.size()) {
                        nextBlock = file == null ? firstBlock : 0;
                        file = new Container(files.get(nextFile++));
                    } else {
                        return false;
                    }
                }
                return true;
            }

            @Override
            public Stored<T> next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return block.next();
            }
        };
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(records, Spliterator.ORDERED), false);
    }

    private List<Stored<T>> read(Container file, int block, int most) {
        return file.read(
                block,
                most,
                in -> new Stored<>(readerFor.apply(file.schema()).read(in), Instant.ofEpochMilli(in.readLong())));
    }

    /** An index for which it holds, the last one if it holds for a leading run; 0 if none is found. */
    private static int lastWhere(int count, IntPredicate holds) {
        int found = 0;
        for (int beyond = count; beyond - found > 1; ) {
            int middle = (found + beyond) >>> 1;
            if (holds.test(middle)) {
                found = middle;
            } else {
                beyond = middle;
            }
        }
        return found;
    }

    private static <R extends SpecificRecordBase> Container.RecordReader<byte[]> valuesOf(
            Topic<R> topic, String schema) {
        SpecificDatumReader<R> reader = new SpecificDatumReader<>(
                FileSeries.contentOf(new Schema.Parser().parse(schema)),
                topic.schema(),
                SpecificData.getForSchema(topic.schema()));
        return in -> topic.encode(reader.read(null, in));
    }
}
