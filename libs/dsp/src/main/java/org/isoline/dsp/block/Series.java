package org.isoline.dsp.block;

import java.util.function.Supplier;
import java.util.stream.Stream;
import org.isoline.dsp.state.State;

/** Blocks one after the other. */
public final class Series implements Block {
    private final Block[] blocks;

    public Series(Block... blocks) {
        this.blocks = blocks;
    }

    /** {@code count} blocks of one kind. */
    public static Series of(int count, Supplier<Block> block) {
        return new Series(Stream.generate(block).limit(count).toArray(Block[]::new));
    }

    @Override
    public void process(double[] x, int n) {
        for (Block block : blocks) {
            block.process(x, n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(blocks);
    }
}
