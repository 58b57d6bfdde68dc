package org.isoline.fitting;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.detection.DetectionStage;
import org.isoline.dsp.network.LeadNetwork;
import org.isoline.dsp.qrs.Frames;
import org.isoline.dsp.qrs.QrsDetector;
import org.isoline.dsp.qrs.RobustDetector;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;

/**
 * Runs the robust detector with given weights, and writes down what its network is asked, for
 * {@code fit_qrs.py}. A row is the segment, the time in seconds, the log odds, and the features.
 */
public final class CandidateDump {
    private CandidateDump() {}

    /** Takes the segments, the weights, and the file to write. */
    public static void main(String[] args) throws IOException {
        LeadNetwork network = new LeadNetwork(Files.readString(Path.of(args[1])));
        List<Segments.Segment> segments = Segments.read(Path.of(args[0]));
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(Path.of(args[2])), 1 << 20)) {
            for (int i = 0; i < segments.size(); i++) {
                float index = i;
                QrsDetector detector = new RobustDetector(segments.get(i).layout(), (frame, leads) -> {
                    float[] odds = network.apply(leads);
                    Segments.write(out, index, (float) frame / Frames.RATE_HZ, odds[0]);
                    Segments.writePair(out, leads);
                    return odds;
                });
                Stage stage = new DetectionStage(
                        detector, Optional.empty(), segments.get(i).layout(), 0);
                Output ignored = Output.of(chunk -> {}, event -> {});
                stage.push(new Chunk(0, segments.get(i).microvolts()), ignored);
                stage.finish(ignored);
            }
        }
    }
}
