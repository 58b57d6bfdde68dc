package org.isoline.report;

import static java.util.Objects.requireNonNull;
import static org.isoline.report.Text.elapsed;
import static org.isoline.report.Text.escape;
import static org.isoline.report.Text.number;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.isoline.dsp.Template;
import org.isoline.dsp.value.Decimals;
import org.isoline.formats.SignalInfo;
import org.isoline.formats.result.Provenance;

/** Lays the digests out as HTML. The page has no script and loads nothing. */
final class Page {
    private static final int MOST_TEMPLATES = 6;
    private static final double SHORTEST_STRIP_SECONDS = 2;

    private final StringBuilder out = new StringBuilder();
    private final Provenance source;
    private final SignalInfo signal;
    private final SignalDigest raw;
    private final SignalDigest filtered;
    private final BeatDigest beats;
    private final VitalsDigest vitals;
    private final AlertDigest alerts;
    private final List<Template> templates;

    Page(
            Provenance source,
            SignalDigest raw,
            SignalDigest filtered,
            BeatDigest beats,
            VitalsDigest vitals,
            AlertDigest alerts,
            List<Template> templates) {
        this.source = source;
        this.signal = source.signal();
        this.raw = raw;
        this.filtered = filtered;
        this.beats = beats;
        this.vitals = vitals;
        this.alerts = alerts;
        this.templates = templates;
    }

    String html() throws IOException {
        head();
        figures();
        section("Alerts", this::alerts);
        section("Trends", this::trends);
        out.append("<div class=\"pair\">\n");
        section("What was read", this::leads);
        section("Pipeline", this::pipeline);
        out.append("</div>\n");
        section("Templates", this::templates);
        section("Strips, before and after filtering", this::strips);
        return out.append("<footer>Isoline is not a certified medical device. Do not use this report for diagnosis.")
                .append("</footer>\n</body>\n</html>\n")
                .toString();
    }

    private void head() throws IOException {
        String style;
        try (InputStream css = requireNonNull(Page.class.getResourceAsStream("report.css"))) {
            style = new String(css.readAllBytes(), StandardCharsets.UTF_8);
        }
        add("""
                <!doctype html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>%1$s · Isoline</title>
                <style>
                %2$s</style>
                </head>
                <body>
                %3$s<header><p class="brand">Isoline ECG report</p><h1>%1$s</h1></header>""", escape(source.name()), style, StripPicture.DEFINITIONS);
        if (!signal.calibrated()) {
            add(
                    "<p class=\"warning\">The recording is uncalibrated: every amplitude here is in raw counts, drawn as if they were microvolts.</p>");
        }
    }

    private void figures() {
        double samples = (double) (filtered.endSample() - filtered.firstSample());
        boolean intervals = !Double.isNaN(beats.longestRrMs());
        out.append("<dl class=\"figures\">\n");
        figure("Duration", elapsed(samples / signal.rateHz()), "", number(samples, 0) + " samples");
        figure(
                "Beats",
                number((double) beats.count(), 0),
                "",
                number(100 * beats.shareWithTEnd(), 1) + "% with a T end");
        figure(
                "Mean heart rate",
                number(vitals.meanRateBpm(), 0),
                "bpm",
                number(vitals.rateBpm.getMin(), 0) + " to " + number(vitals.rateBpm.getMax(), 0));
        figure(
                "Longest RR",
                number(beats.longestRrMs() / 1000, 2),
                "s",
                intervals ? "ends at " + elapsed(beats.longestRrEndSeconds()) : "");
        quartiles("Median QT", vitals.qtMs);
        quartiles("Median QTc, Fridericia", vitals.qtcMs);
        out.append("</dl>\n");
    }

    private void quartiles(String name, Histogram ms) {
        figure(
                name,
                number(ms.quantileMs(0.5), 0),
                "ms",
                "quartiles " + number(ms.quantileMs(0.25), 0) + " and " + number(ms.quantileMs(0.75), 0));
    }

    /** Leaves out a remark that has an unknown in it. */
    private void figure(String name, String value, String unit, String remark) {
        add(
                "<div><dt>%s</dt><dd><b>%s</b> %s<small>%s</small></dd></div>",
                name, value, unit, remark.contains(Text.UNKNOWN) ? "" : remark);
    }

    private void alerts() {
        if (!alerts.counts().isEmpty()) {
            out.append(AlertTable.html(alerts, signal.rateHz()));
        } else if (isOff("alerts") || isOff("qrs")) {
            note("Alerts are off in this pipeline.");
        } else {
            note("No alert was raised.");
        }
    }

    private boolean isOff(String step) {
        return source.pipeline().contains(step + "=none");
    }

    private void trends() {
        trend(vitals.rateTrend, "rate", "Heart rate", "bpm", 40);
        trend(vitals.qtcTrend, "qtc", "QTc", "ms", 100);
    }

    private void trend(BinnedTrend trend, String style, String name, String unit, double leastSpan) {
        if (trend.bins().isEmpty()) {
            add("<h3>%s</h3>", name);
            note("Too few beats gave this figure.");
            return;
        }
        add(
                "<h3>%s <small>%s%s</small></h3>",
                name,
                unit,
                trend.binSeconds() < 2
                        ? ""
                        : "; the mean and the range of each " + number(trend.binSeconds(), 0) + " s");
        out.append(TrendPicture.draw(
                trend,
                style,
                "The trend of " + name,
                leastSpan,
                filtered.firstSample() / signal.rateHz(),
                filtered.endSample() / signal.rateHz()));
    }

    private void leads() {
        add("<table class=\"leads\"><thead><tr><th>Lead<th>Missing<th>Raw RMS<th>Filtered RMS</thead>");
        for (int lead = 0; lead < signal.leads().size(); lead++) {
            add(
                    "<tr><th>%s<td>%s%%<td>%s µV<td>%s µV",
                    escape(signal.leads().get(lead)),
                    number(100 * filtered.missingShare(lead), 1),
                    number(raw.rmsUv(lead), 0),
                    number(filtered.rmsUv(lead), 0));
        }
        add("</table>");
        note(Text.format(
                "Sampled at %s Hz, from %s to %s. Times count from the start of the recording.",
                Decimals.plain(signal.rateHz()),
                elapsed(filtered.firstSample() / signal.rateHz()),
                elapsed(filtered.endSample() / signal.rateHz())));
    }

    private void pipeline() {
        add("<table>");
        for (String setting : source.pipeline().split(";", -1)) {
            String[] sides = setting.split("=", 2);
            if (sides.length == 2) {
                String[] method = sides[1].split(":", 2);
                add(
                        "<tr><th>%s<td>%s <small>%s</small>",
                        escape(sides[0]),
                        escape(method[0]),
                        method.length == 2 ? escape(method[1].replace(",", ", ")) : "");
            }
        }
        add("</table>");
    }

    private void templates() {
        if (templates.isEmpty()) {
            note(
                    isOff("averaging")
                            ? "This pipeline does not average beats. Add --averaging default to get their templates."
                            : "There were too few beats of one shape for a template.");
            return;
        }
        add("<div class=\"templates\">");
        for (Template template : templates.subList(0, Math.min(MOST_TEMPLATES, templates.size()))) {
            add(
                    "<figure>%s<figcaption><b>QT %s ms</b> · shape %d · %s beats</figcaption></figure>",
                    TemplatePicture.draw(template, signal.rateHz()),
                    number(template.qtMs().orElse(Double.NaN), 0),
                    template.shape(),
                    number((double) template.beatCount(), 0));
        }
        add("</div>");
        note("The last average of each of the commonest shapes. Lead "
                + signal.leads().get(0) + " is dark, and the QT interval is shaded.");
    }

    private void strips() {
        List<Long> firstSamples = filtered.excerpts.firstSamples();
        note(
                firstSamples.isEmpty()
                        ? "The recording has no samples."
                        : "Evenly spread excerpts at 25 mm/s and 10 mm/mV; a large square is 0.2 s by 0.5 mV."
                                + " A triangle marks each R wave, with the RR interval in ms, and a dashed line each T end.");
        for (long first : firstSamples) {
            int length = (int) Math.min(filtered.excerpts.length(), filtered.endSample() - first);
            if (length < SHORTEST_STRIP_SECONDS * signal.rateHz() && first != firstSamples.get(0)) {
                continue;
            }
            StripPicture strip = new StripPicture(
                    signal.rateHz(),
                    first,
                    length,
                    beats.excerpts.startingAt(first).orElse(List.of()));
            float[][] before = raw.excerpts.startingAt(first).orElseGet(raw::missing);
            float[][] after = filtered.excerpts.startingAt(first).orElseThrow();
            add("<h3>%s to %s</h3>", elapsed(first / signal.rateHz()), elapsed((first + length) / signal.rateHz()));
            for (int lead = 0; lead < after.length; lead++) {
                out.append(strip.draw(signal.leads().get(lead), before[lead], after[lead]));
            }
        }
    }

    private void section(String title, Runnable content) {
        add("<section><h2>%s</h2>", title);
        content.run();
        add("</section>");
    }

    private void note(String text) {
        add("<p class=\"note\">%s</p>", escape(text));
    }

    private void add(String markup, Object... values) {
        out.append(Text.format(markup, values)).append('\n');
    }
}
