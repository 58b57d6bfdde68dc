package org.isoline.cli.route;

import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;

/** Plays a recording again and again as one that never ends: the index runs on. */
final class LoopingReader implements SignalReader {
    private final Supplier<SignalReader> opener;
    private SignalReader pass;
    private long passStart;
    private long position;

    LoopingReader(Supplier<SignalReader> opener) {
        this.opener = opener;
        this.pass = opener.get();
    }

    @Override
    public SignalInfo info() {
        SignalInfo once = pass.info();
        return new SignalInfo(once.rateHz(), once.leads(), OptionalLong.empty(), once.calibrated());
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        Optional<Chunk> chunk = pass.read(maxSamples);
        if (chunk.isEmpty()) {
            pass.close();
            pass = opener.get();
            passStart = position;
            chunk = pass.read(maxSamples);
        }
        chunk.ifPresent(read -> position = passStart + read.endSample());
        return chunk.map(read -> new Chunk(passStart + read.firstSample(), read.microvolts()));
    }

    @Override
    public void close() {
        pass.close();
    }
}
