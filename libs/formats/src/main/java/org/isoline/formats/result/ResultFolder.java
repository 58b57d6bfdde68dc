package org.isoline.formats.result;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Beat;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.RWave;
import org.isoline.dsp.TEnd;
import org.isoline.dsp.Template;
import org.isoline.dsp.Vitals;
import org.isoline.dsp.value.Event;
import org.isoline.dsp.value.LimitsInForce;
import org.isoline.formats.FormatException;

/** The files of one recording. */
public final class ResultFolder implements ResultWriter, Event.Handler {
    private final List<RecordWriter<Chunk>> raw = new ArrayList<>();
    private final List<RecordWriter<Chunk>> filtered = new ArrayList<>();
    private final List<RecordWriter<Chunk>> averaged = new ArrayList<>();
    private final List<RecordWriter<Beat>> beats = new ArrayList<>();
    private final List<RecordWriter<Template>> templates = new ArrayList<>();
    private final List<RecordWriter<AlertEpisode>> alerts = new ArrayList<>();
    private final List<RecordWriter<Vitals>> vitals = new ArrayList<>();
    private final BeatPairing beatPairing = new BeatPairing(beat -> write(beats, beat));
    private final AlertPairing alertPairing = new AlertPairing(alert -> write(alerts, alert));
    private ResultWriter report = ResultWriter.NONE;

    /** {@code reports} opens the report, in this file, if that is among the products. */
    public ResultFolder(
            Path folder,
            Provenance source,
            Set<Product> products,
            OutputFormat format,
            BiFunction<Path, Provenance, ResultWriter> reports) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new FormatException(folder, e);
        }
        double rateHz = source.signal().rateHz();
        for (Product product : products) {
            // As an expression, so that a product that is left out does not compile.
            Runnable open = switch (product) {
                case RAW -> () -> raw.add(format.signal(folder, product.label(), source));
                case FILTERED -> () -> filtered.add(format.signal(folder, product.label(), source));
                case AVERAGED -> () -> averaged.add(format.signal(folder, product.label(), source));
                case BEATS ->
                    () -> {
                        format.marks(folder, source).ifPresent(beats::add);
                        beats.add(new BeatsCsv(folder.resolve("beats.csv"), rateHz));
                    };
                case TEMPLATES ->
                    () -> templates.add(new TemplatesCsv(folder.resolve("templates.csv"), source.signal()));
                case ALERTS -> () -> alerts.add(new AlertsCsv(folder.resolve("alerts.csv"), rateHz));
                case VITALS -> () -> vitals.add(new VitalsCsv(folder.resolve("vitals.csv"), source.signal()));
                case REPORT -> () -> report = reports.apply(folder.resolve("report.html"), source);
            };
            open.run();
        }
    }

    @Override
    public void raw(Chunk chunk) {
        write(raw, chunk);
        report.raw(chunk);
    }

    @Override
    public void filtered(Chunk chunk) {
        write(filtered, chunk);
        report.filtered(chunk);
    }

    @Override
    public void averaged(Chunk chunk) {
        write(averaged, chunk);
        report.averaged(chunk);
    }

    @Override
    public void emit(Event event) {
        event.sendTo(this);
        report.emit(event);
    }

    @Override
    public void rWave(RWave rWave) {
        beatPairing.rWave(rWave);
    }

    @Override
    public void tEnd(TEnd tEnd) {
        beatPairing.tEnd(tEnd);
    }

    @Override
    public void template(Template template) {
        write(templates, template);
    }

    @Override
    public void alert(Alert alert) {
        alertPairing.alert(alert);
    }

    @Override
    public void vitals(Vitals ofOneSecond) {
        write(vitals, ofOneSecond);
    }

    /** No file holds them. */
    @Override
    public void limits(LimitsInForce limits) {}

    private static <T> void write(List<RecordWriter<T>> writers, T result) {
        writers.forEach(writer -> writer.write(result));
    }

    /** A file that cannot be written does not keep the others from being finished. */
    @Override
    public void close() {
        List<Runnable> steps = new ArrayList<>(List.of(beatPairing::finish, alertPairing::finish, report::close));
        report = ResultWriter.NONE;
        List<List<? extends RecordWriter<?>>> kinds =
                List.of(raw, filtered, averaged, beats, templates, alerts, vitals);
        kinds.forEach(writers -> writers.forEach(writer -> steps.add(writer::close)));
        List<FormatException> failures = new ArrayList<>();
        for (Runnable step : steps) {
            try {
                step.run();
            } catch (FormatException e) {
                failures.add(e);
            }
        }
        kinds.forEach(List::clear);
        if (!failures.isEmpty()) {
            throw failures.get(0);
        }
    }
}
