package org.isoline.formats;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;

/** EDF and BDF files laid out from the specification, with a made-up patient. Digital -100 to 100 spans -1 to 3 units. */
record EdfFixture(boolean bdf, String variant, int records, List<String> labels, List<Integer> perRecord) {
    static final String PATIENT = "Placeholder_Patient";

    /** Record r of each signal holds the digital values r - 1, r and so on; an annotation signal holds its onset. */
    byte[] bytes(String... onsets) {
        StringBuilder text = new StringBuilder(String.format(
                Locale.ROOT,
                "%-8s%-80s%-80s%s%-8d%-44s%-8d%-8s%-4d",
                bdf ? "\u00ffBIOSEMI" : "0",
                "X F 01-JAN-1900 " + PATIENT,
                "",
                "99.99.9900.00.00",
                256 * (labels.size() + 1),
                variant,
                records,
                "0.02",
                labels.size()));
        labels.forEach(label -> text.append(String.format("%-16s", label)));
        for (String field :
                List.of(" ".repeat(80), "mV      ", "-1      ", "3       ", "-100    ", "100     ", " ".repeat(80))) {
            labels.forEach(label -> text.append(label.equals("dummy") ? " ".repeat(field.length()) : field));
        }
        perRecord.forEach(count -> text.append(String.format(Locale.ROOT, "%-8d", count)));
        text.append(" ".repeat(32 * labels.size()));
        int width = bdf ? 3 : 2;
        for (int record = 0; record < onsets.length; record++) {
            for (int signal = 0; signal < labels.size(); signal++) {
                int end = text.length() + width * perRecord.get(signal);
                if (labels.get(signal).endsWith("Annotations")) {
                    text.append(onsets[record]).append("\24\24").setLength(end);
                }
                for (int value = record - 1; text.length() < end; value++) {
                    text.append((char) (value & 0xFF))
                            .append(String.valueOf((char) ((value >> 8) & 0xFF)).repeat(width - 1));
                }
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }
}
