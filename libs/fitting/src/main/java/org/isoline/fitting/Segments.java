package org.isoline.fitting;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.pipeline.Plan;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;

/**
 * The files through which the Python scripts talk to the library while they fit the networks. All values are
 * big-endian float32. A segment is its rate, leads, length, filters (an index) and number of pacing pulses; then the
 * pulses' samples; and then its samples lead by lead.
 */
public final class Segments {
    // Named one by one, so that a fit does not follow the profiles. None of them uses the QRS detector being fitted.
    private static final List<String> FILTERS = List.of(
            "",
            ";baseline=median-fir;hum=lynn-blanked;emg=wavelet:family=db2,window=trailing",
            ";baseline=lynn:cutoffHz=0.4;hum=adaptive;emg=adaptive-wiener");

    private Segments() {}

    /** A stretch of signal. */
    public record Segment(double rateHz, int filters, Chunk signal) {
        public Layout layout() {
            return new Layout(rateHz, signal.microvolts().length, Mains.AUTO);
        }

        /** Runs the whole segment through a stage. */
        public void through(Stage stage, Output out) {
            stage.push(signal, out);
            stage.finish(out);
        }
    }

    /** Writes what the library makes of one segment. */
    interface Dump {
        void write(int index, Segment segment, OutputStream out);
    }

    /** Takes the segments of one file through their filters into another. */
    public static void main(String[] args) throws IOException {
        dump(args[0], args[1], (index, segment, out) -> {
            int leads = segment.layout().leadCount();
            PipelineSpec spec = PipelineSpec.parse("profile=none" + FILTERS.get(segment.filters()));
            List<Chunk> chunks = new ArrayList<>();
            segment.through(new Plan(spec, segment.rateHz(), leads).filtering(), Output.of(chunks::add, event -> {}));
            List<Long> pulses = chunks.stream()
                    .flatMap(chunk -> chunk.pacingSamples().stream())
                    .toList();
            write(out, (float) segment.rateHz(), leads, segment.signal().length(), 0, pulses.size());
            pulses.forEach(pulse -> write(out, pulse.floatValue()));
            for (int lead = 0; lead < leads; lead++) {
                for (Chunk chunk : chunks) {
                    write(out, chunk.microvolts()[lead]);
                }
            }
        });
    }

    static void dump(String segments, String target, Dump dump) throws IOException {
        FloatBuffer in = ByteBuffer.wrap(Files.readAllBytes(Path.of(segments))).asFloatBuffer();
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(Path.of(target)), 1 << 20)) {
            for (int index = 0; in.hasRemaining(); index++) {
                double rateHz = in.get();
                float[][] microvolts = new float[(int) in.get()][(int) in.get()];
                int filters = (int) in.get();
                int count = (int) in.get();
                List<Long> pulses =
                        Stream.generate(() -> (long) in.get()).limit(count).toList();
                Arrays.stream(microvolts).forEach(in::get);
                dump.write(index, new Segment(rateHz, filters, new Chunk(0, microvolts, List.of(), pulses)), out);
            }
        }
    }

    public static void write(OutputStream out, float... values) {
        ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * values.length);
        bytes.asFloatBuffer().put(values);
        try {
            out.write(bytes.array());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The features of two leads; those of a lead that is not there are NaN. */
    public static void writePair(OutputStream out, List<float[]> leads) {
        float[] absent = new float[leads.get(0).length];
        Arrays.fill(absent, Float.NaN);
        write(out, leads.get(0));
        write(out, leads.size() > 1 ? leads.get(1) : absent);
    }
}
