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
import org.isoline.dsp.Chunk;
import org.isoline.dsp.Pipeline;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.value.Layout;
import org.isoline.dsp.value.Mains;

/**
 * The files through which the Python scripts talk to the library while they fit the networks. All values are
 * big-endian float32. A segment is its rate, leads, length and profile (an index), and then its samples lead by lead.
 */
public final class Segments {
    private static final List<String> PROFILES = List.of("none", "monitor", "diagnostic");

    private Segments() {}

    /** A stretch of signal. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Segment(double rateHz, int profile, float[][] microvolts) {
        public Layout layout() {
            return new Layout(rateHz, microvolts.length, Mains.AUTO);
        }
    }

    /** Takes the segments of one file through their profiles' filters into another. */
    public static void main(String[] args) throws IOException {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(Path.of(args[1])))) {
            for (Segment segment : read(Path.of(args[0]))) {
                float[][] raw = segment.microvolts();
                float[][] filtered = new float[raw.length][raw[0].length];
                PipelineSpec spec =
                        PipelineSpec.profile(PROFILES.get(segment.profile())).with("qrs", "none");
                Pipeline pipeline = new Pipeline(spec, segment.rateHz(), raw.length, new Pipeline.Listener() {
                    @Override
                    public void filtered(Chunk chunk) {
                        for (int lead = 0; lead < raw.length; lead++) {
                            System.arraycopy(
                                    chunk.microvolts()[lead],
                                    0,
                                    filtered[lead],
                                    (int) chunk.firstSample(),
                                    chunk.length());
                        }
                    }
                });
                pipeline.push(new Chunk(0, raw));
                pipeline.finish();
                write(out, (float) segment.rateHz(), raw.length, raw[0].length, 0);
                for (float[] lead : filtered) {
                    write(out, lead);
                }
            }
        }
    }

    public static List<Segment> read(Path file) throws IOException {
        FloatBuffer in = ByteBuffer.wrap(Files.readAllBytes(file)).asFloatBuffer();
        List<Segment> segments = new ArrayList<>();
        while (in.hasRemaining()) {
            double rateHz = in.get();
            float[][] microvolts = new float[(int) in.get()][(int) in.get()];
            segments.add(new Segment(rateHz, (int) in.get(), microvolts));
            Arrays.stream(microvolts).forEach(in::get);
        }
        return segments;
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
