package org.isoline.cli;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.isoline.dsp.Alert;
import org.isoline.dsp.Chunk;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.value.Event;
import org.isoline.formats.result.Product;
import org.isoline.formats.result.ResultWriter;
import org.isoline.streaming.wire.Recording;

/** Hands the results of a recording on, and sums them up in a line. */
final class RunSummary implements ResultWriter {
    /** What the line is made from, whichever files are written. */
    static final Set<Product> PRODUCTS = Set.of(Product.BEATS, Product.VITALS, Product.ALERTS);

    private final ResultWriter files;
    private final DoubleSummaryStatistics rateBpm = new DoubleSummaryStatistics();
    private final Map<Alert.Kind, Integer> alerts =
            new TreeMap<>(Comparator.comparing(Alert.Kind::priority).thenComparing(Alert.Kind::name));
    private final boolean alertsOff;
    private long beats;

    RunSummary(Recording recording, ResultWriter files) {
        this.files = files;
        alertsOff = recording.isOff(Catalogue.ALERTS) || recording.isOff(Catalogue.QRS);
    }

    @Override
    public void raw(Chunk chunk) {
        files.raw(chunk);
    }

    @Override
    public void filtered(Chunk chunk) {
        files.filtered(chunk);
    }

    @Override
    public void averaged(Chunk chunk) {
        files.averaged(chunk);
    }

    @Override
    public void emit(Event event) {
        files.emit(event);
        if (event instanceof Event.OfRWave) {
            beats++;
        } else if (event instanceof Event.OfVitals second) {
            second.vitals().heartRateBpm().ifPresent(rateBpm);
        } else if (event instanceof Event.OfAlert change && change.alert().raised()) {
            alerts.merge(change.alert().kind(), 1, Integer::sum);
        }
    }

    @Override
    public void close() {
        files.close();
    }

    /** Such as {@code 1780 beats, 59 bpm, alerts: 12 ASYSTOLE}. */
    String line() {
        String raised = alerts.entrySet().stream()
                .map(kind -> kind.getValue() + " " + kind.getKey())
                .collect(Collectors.joining(", "));
        return beats
                + (beats == 1 ? " beat, " : " beats, ")
                + (rateBpm.getCount() == 0 ? "rate unknown, " : Math.round(rateBpm.getAverage()) + " bpm, ")
                + (alertsOff ? "alerts off" : raised.isEmpty() ? "no alerts" : "alerts: " + raised);
    }
}
