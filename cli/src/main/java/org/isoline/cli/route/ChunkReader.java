package org.isoline.cli.route;

import java.util.Iterator;
import java.util.Optional;
import java.util.OptionalLong;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.streaming.wire.Recording;

/** Chunks that are in order, as a signal. */
public final class ChunkReader implements SignalReader {
    private final Recording recording;
    private final OptionalLong length;
    private final Iterator<Chunk> chunks;
    private Optional<Chunk> rest = Optional.empty();

    public ChunkReader(Recording recording, OptionalLong length, Iterator<Chunk> chunks) {
        this.recording = recording;
        this.length = length;
        this.chunks = chunks;
    }

    @Override
    public SignalInfo info() {
        return new SignalInfo(recording.rateHz(), recording.leads(), length, recording.calibrated());
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        return rest.or(() -> chunks.hasNext() ? Optional.of(chunks.next()) : Optional.empty())
                .map(chunk -> {
                    long cut = Math.min(chunk.endSample(), chunk.firstSample() + maxSamples);
                    rest = cut < chunk.endSample()
                            ? Optional.of(chunk.slice(cut, chunk.endSample()))
                            : Optional.empty();
                    return chunk.slice(chunk.firstSample(), cut);
                });
    }

    @Override
    public void close() {}
}
