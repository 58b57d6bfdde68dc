package org.isoline.report;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.formats.FormatException;
import org.isoline.formats.result.AlertPairing;
import org.isoline.formats.result.BeatPairing;
import org.isoline.formats.result.Provenance;
import org.isoline.formats.result.ResultWriter;
import org.isoline.formats.result.Shapes;

/**
 * Sums a recording up as its results come, in bounded memory, and writes the page when it is closed. Each kind of result
 * is digested apart from the others, sample by sample, so neither their order nor the chunks' borders show in the page.
 */
public final class Report implements ResultWriter, Event.Handler {
    private static final Comparator<Template> COMMONEST_FIRST =
            Comparator.comparingLong(Template::beatCount).reversed().thenComparingInt(Template::shape);

    private final Path file;
    private final Provenance source;
    private final SignalDigest raw;
    private final SignalDigest filtered;
    private final BeatDigest beats;
    private final BeatPairing pairing;
    private final VitalsDigest vitals;
    private final AlertDigest alerts = new AlertDigest();
    private final AlertPairing alertPairing = new AlertPairing(alerts::add);
    private final Shapes shapes = new Shapes();

    public Report(Path file, Provenance source) {
        this.file = file;
        this.source = source;
        this.raw = new SignalDigest(source.signal());
        this.filtered = new SignalDigest(source.signal());
        this.beats = new BeatDigest(source.signal());
        this.vitals = new VitalsDigest(source.signal().rateHz());
        this.pairing = new BeatPairing(beats::add);
    }

    @Override
    public void raw(Chunk chunk) {
        raw.add(chunk);
    }

    @Override
    public void filtered(Chunk chunk) {
        filtered.add(chunk);
    }

    @Override
    public void averaged(Chunk chunk) {}

    @Override
    public void emit(Event event) {
        event.sendTo(this);
    }

    @Override
    public void alert(Alert alert) {
        alertPairing.alert(alert);
    }

    @Override
    public void vitals(Vitals ofOneSecond) {
        vitals.add(ofOneSecond);
    }

    @Override
    public void limits(LimitsInForce limits) {}

    @Override
    public void rWave(RWave rWave) {
        pairing.rWave(rWave);
    }

    @Override
    public void tEnd(TEnd tEnd) {
        pairing.tEnd(tEnd);
    }

    @Override
    public void template(Template template) {
        shapes.add(template);
    }

    @Override
    public void close() {
        pairing.finish();
        alertPairing.finish();
        List<Template> templates =
                shapes.templates().stream().sorted(COMMONEST_FIRST).toList();
        try {
            // Unlike writeString, getBytes gets over half a surrogate pair in a lead's name.
            Files.write(
                    file,
                    new Page(source, raw, filtered, beats, vitals, alerts, templates)
                            .html()
                            .getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            throw new FormatException(file, e);
        }
    }
}
