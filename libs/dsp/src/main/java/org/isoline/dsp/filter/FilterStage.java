package org.isoline.dsp.filter;

import java.util.List;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.block.Block;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Layout;

/** The filters of a pipeline, one after the other. */
public final class FilterStage implements Stage {
    private final SampleBuffer[] input;
    private final AlignedFilter[] filters;

    public FilterStage(List<Filter> filters, Layout layout, long firstSample) {
        this.input = SampleBuffer.of(layout.leadCount(), firstSample);
        this.filters = filters.stream()
                .map(filter -> new AlignedFilter(filter, layout, firstSample))
                .toArray(AlignedFilter[]::new);
    }

    @Override
    public void push(Chunk chunk, Output out) {
        if (filters.length == 0) {
            out.samples(chunk);
            return;
        }
        // In short runs, so that no buffer grows with the size of a chunk.
        for (int at = 0; at < chunk.length(); at += 4 * Block.MAX_LENGTH) {
            for (int lead = 0; lead < input.length; lead++) {
                input[lead].append(chunk.microvolts()[lead], at, Math.min(4 * Block.MAX_LENGTH, chunk.length() - at));
            }
            advance(false, out);
        }
    }

    @Override
    public void finish(Output out) {
        advance(true, out);
    }

    private void advance(boolean last, Output out) {
        SampleBuffer[] signal = input;
        for (AlignedFilter filter : filters) {
            filter.drain(signal);
            if (last) {
                filter.finish();
            }
            signal = filter.output();
        }
        long from = signal[0].start();
        long to = signal[0].end();
        if (to > from) {
            out.samples(new Chunk(from, SampleBuffer.floats(signal, from, to)));
            SampleBuffer.discardBefore(signal, to);
        }
    }

    @Override
    public void persist(State state) {
        state.version(1);
        state.parts(input);
        state.parts(filters);
    }
}
