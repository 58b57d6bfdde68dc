package org.isoline.fitting;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.delineation.BeatWindow;
import org.isoline.dsp.delineation.QrsBorders;
import org.isoline.dsp.delineation.RobustLocator;
import org.isoline.dsp.delineation.TEndLocator;
import org.isoline.dsp.detection.DetectionStage;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.state.State;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.Layout;

/**
 * Runs detection, and writes down what the network for QRS borders or for T ends is asked, for
 * {@code fit_waves.py}. A row is the segment, the R and the candidate's time since the R in seconds,
 * and the features.
 */
public final class WaveDump implements Output, TEndLocator {
    private final OutputStream out;
    private final int index;
    private final Layout layout;
    private final boolean borders;
    private final Map<Double, List<float[]>> asked = new TreeMap<>();
    private final RobustLocator locator;

    private WaveDump(OutputStream out, int index, Layout layout, boolean borders) {
        this.out = out;
        this.index = index;
        this.layout = layout;
        this.borders = borders;
        this.locator = new RobustLocator(layout, (search, candidates) -> {
            for (int i = 0; i < search.candidates(); i++) {
                asked.put(search.secondsAfterR(i), candidates.get(i));
            }
            return new float[search.candidates()][2];
        });
    }

    /** Takes {@code qrs-borders} or {@code t-end}, the segments, and the file to write. */
    public static void main(String[] args) throws IOException {
        List<Segments.Segment> segments = Segments.read(Path.of(args[1]));
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(Path.of(args[2])), 1 << 20)) {
            for (int i = 0; i < segments.size(); i++) {
                Layout layout = segments.get(i).layout();
                WaveDump dump = new WaveDump(out, i, layout, args[0].equals("qrs-borders"));
                Stage stage = new DetectionStage(
                        Catalogue.QRS.build("robust", layout).orElseThrow(), Optional.of(dump), layout, 0);
                stage.push(new Chunk(0, segments.get(i).microvolts()), dump);
                stage.finish(dump);
            }
        }
    }

    @Override
    public Result locate(BeatWindow beat, QrsBorders qrs) {
        if (!borders) {
            return locator.locate(beat, qrs);
        }
        asked.put(0.0, QrsBorders.features(beat, layout));
        return new None(TEnd.Reason.DISABLED);
    }

    @Override
    public void emit(Event event) {
        if (event instanceof Event.OfTEnd measured) {
            write(measured.tEnd());
        }
    }

    private void write(TEnd tEnd) {
        asked.forEach((seconds, leads) -> {
            Segments.write(out, index, (float) (tEnd.rSample() / layout.rateHz()), seconds.floatValue());
            Segments.writePair(out, leads);
        });
        asked.clear();
    }

    @Override
    public void samples(Chunk chunk) {}

    @Override
    public void persist(State state) {
        locator.persist(state);
    }
}
