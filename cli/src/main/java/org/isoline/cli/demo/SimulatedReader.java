package org.isoline.cli.demo;

import java.util.Optional;
import java.util.OptionalLong;
import org.isoline.dsp.Chunk;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.SignalReader;
import org.isoline.simulator.Simulation;

/** A simulation as a recording, of a given length or endless. */
public final class SimulatedReader implements SignalReader {
    private final Simulation simulation;
    private final OptionalLong length;
    private long position;

    public SimulatedReader(Simulation simulation, OptionalLong length) {
        this.simulation = simulation;
        this.length = length;
    }

    @Override
    public SignalInfo info() {
        return new SignalInfo(simulation.rateHz(), simulation.leads(), length, true);
    }

    @Override
    public Optional<Chunk> read(int maxSamples) {
        int n = (int) Math.min(maxSamples, length.orElse(Long.MAX_VALUE) - position);
        position += n;
        return n == 0 ? Optional.empty() : Optional.of(new Chunk(position - n, simulation.next(n)));
    }

    @Override
    public void close() {}
}
