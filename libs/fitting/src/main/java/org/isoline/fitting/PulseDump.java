package org.isoline.fitting;

import java.io.IOException;
import org.isoline.dsp.block.SampleBuffer;
import org.isoline.dsp.pacing.PulseFinder;

/** Writes down what the network for pacing pulses is asked. A row is the segment, the time in seconds, 0 and the features. */
public final class PulseDump {
    private PulseDump() {}

    /** Takes the segments, and the file to write. */
    public static void main(String[] args) throws IOException {
        Segments.dump(args[0], args[1], (index, segment, out) -> {
            SampleBuffer[] signal = SampleBuffer.of(segment.layout().leadCount(), 0);
            for (int lead = 0; lead < signal.length; lead++) {
                signal[lead].append(
                        segment.signal().microvolts()[lead], 0, segment.signal().length());
            }
            PulseFinder.Judge judge = (sample, leads) -> {
                Segments.write(out, index, (float) (sample / segment.rateHz()), 0);
                Segments.writePair(out, leads);
                return Float.NEGATIVE_INFINITY;
            };
            new PulseFinder(segment.layout(), 0, judge).scan(signal, true, pulse -> {});
        });
    }
}
