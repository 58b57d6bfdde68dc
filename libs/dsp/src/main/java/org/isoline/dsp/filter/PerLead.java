package org.isoline.dsp.filter;

import java.util.function.Supplier;
import java.util.stream.Stream;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** A filter that treats each lead alone, with a block of its own. */
public final class PerLead implements Filter {
    private final Block[] blocks;
    private final int delay;
    private final boolean removesOffset;
    private final boolean removesImpulses;

    private PerLead(Layout layout, int delay, boolean removesOffset, boolean removesImpulses, Supplier<Block> block) {
        this.blocks = Stream.generate(block).limit(layout.leadCount()).toArray(Block[]::new);
        this.delay = delay;
        this.removesOffset = removesOffset;
        this.removesImpulses = removesImpulses;
    }

    public static Filter keepingOffset(Layout layout, int delay, Supplier<Block> block) {
        return new PerLead(layout, delay, false, false, block);
    }

    public static Filter removingOffset(Layout layout, int delay, Supplier<Block> block) {
        return new PerLead(layout, delay, true, false, block);
    }

    public static Filter removingImpulses(Layout layout, int delay, Supplier<Block> block) {
        return new PerLead(layout, delay, false, true, block);
    }

    @Override
    public boolean removesImpulses() {
        return removesImpulses;
    }

    @Override
    public int delay() {
        return delay;
    }

    @Override
    public boolean removesOffset() {
        return removesOffset;
    }

    @Override
    public void process(double[][] leads, int n) {
        for (int lead = 0; lead < blocks.length; lead++) {
            blocks[lead].process(leads[lead], n);
        }
    }

    @Override
    public void persist(State state) {
        state.parts(blocks);
    }
}
