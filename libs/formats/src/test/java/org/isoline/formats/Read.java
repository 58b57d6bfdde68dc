package org.isoline.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.isoline.dsp.Chunk;

/** All that reading a file gives. */
public record Read(SignalInfo info, List<Chunk> chunks, List<String> warnings) {
    public static Read of(Path file) {
        return of(file, options -> options);
    }

    public static Read of(Path file, UnaryOperator<ReadOptions> flags) {
        List<String> warnings = new ArrayList<>();
        List<Chunk> chunks = new ArrayList<>();
        try (SignalReader reader = Input.at(file).get(0).open(flags.apply(new ReadOptions(List.of(), warnings::add)))) {
            for (Optional<Chunk> chunk = reader.read(777); chunk.isPresent(); chunk = reader.read(777)) {
                assertThat(chunk.get().length()).isBetween(1, 777);
                assertThat(chunk.get().firstSample())
                        .isGreaterThanOrEqualTo(
                                chunks.isEmpty()
                                        ? 0
                                        : chunks.get(chunks.size() - 1).endSample());
                chunks.add(chunk.get());
            }
            return new Read(reader.info(), chunks, warnings);
        }
    }

    /** Reads a file with this ending and content. */
    public static Read ofBytes(String ending, byte[] bytes, UnaryOperator<ReadOptions> flags) throws IOException {
        Path file = Files.write(Files.createTempFile("isoline-read", ending), bytes);
        try {
            return of(file, flags);
        } finally {
            Files.delete(file);
        }
    }

    /** AssertJ's own comparison within a tolerance takes quadratic time. */
    public void assertLead(int lead, double[] expected, double tolerance) {
        float[] values = lead(lead);
        assertThat(values).hasSize(expected.length);
        assertThat(IntStream.range(0, values.length)
                        .filter(i -> !(Math.abs(values[i] - expected[i]) <= tolerance))
                        .findFirst())
                .as("the first sample that differs")
                .isEmpty();
    }

    /** The values of one lead, without the gaps. */
    public float[] lead(int lead) {
        FloatBuffer values =
                FloatBuffer.allocate(chunks.stream().mapToInt(Chunk::length).sum());
        chunks.forEach(chunk -> values.put(chunk.microvolts()[lead]));
        return values.array();
    }

    /** The index of each of those values. */
    public long[] indices() {
        return chunks.stream()
                .flatMapToLong(chunk -> LongStream.range(chunk.firstSample(), chunk.endSample()))
                .toArray();
    }
}
