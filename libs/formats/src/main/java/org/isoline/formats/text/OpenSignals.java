package org.isoline.formats.text;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.isoline.formats.FormatException;
import org.isoline.formats.channel.Channel;

/** The text export of OpenSignals, whose second line describes each device in JSON. */
final class OpenSignals {
    /** The span of the ECG sensor in millivolts: the supply voltage over the sensor's gain. */
    private static final Map<String, Double> SPAN_MV =
            Map.of("biosignalsplux", 3000.0 / 1019, "bitalino_rev", 3300.0 / 1100, "bitalino", 3300.0 / 1100);

    private OpenSignals() {}

    static boolean wrote(TextPreview probe) {
        return probe.preamble.stream().anyMatch(line -> line.contains("OpenSignals Text File Format"));
    }

    static TableLayout table(Path file, TextPreview probe) {
        List<JsonNode> devices = new ArrayList<>();
        description(file, probe).forEach(devices::add);
        devices.sort(Comparator.comparingInt(device -> device.path("position").asInt()));
        List<Column> columns = new ArrayList<>();
        int width = 0;
        for (JsonNode device : devices) {
            // The sensors are a device's last columns, after its counter and its digital lines.
            int sensors = device.path("sensor").size();
            if (sensors > device.path("column").size()) {
                throw damaged(file);
            }
            width += device.path("column").size();
            for (int sensor = 0; sensor < sensors; sensor++) {
                columns.add(column(device, sensor, width - sensors + sensor, probe));
            }
        }
        if (columns.isEmpty() || width > probe.width) {
            throw damaged(file);
        }
        Optional<TimeColumn> counter = TimeColumn.of(0, Notation.POINT, new Heading("nSeq", ""), probe.column(0));
        return new TableLayout("OpenSignals", probe.width, counter, false, columns);
    }

    private static Column column(JsonNode device, int sensor, int index, TextPreview probe) {
        String type = device.path("sensor").path(sensor).asText().replaceFirst("(?i)^(ECG)BIT.*", "$1");
        String label = type.matches("\\w{1,16}") ? type : Channel.unnamed(sensor);
        String alias = device.path("label").path(sensor).asText(label);
        double rateHz = device.path("sampling rate").asDouble(Double.NaN);
        Notation notation = Notation.of(probe.column(index));
        boolean ecg = label.equalsIgnoreCase("ECG");
        if (device.path("convertedValues").asInt() != 0) {
            return new Column(index, notation, new Channel(label, ecg ? "mV" : "", rateHz, true, alias), 1, 0);
        }
        JsonNode resolutions = device.path("resolution");
        int bits = resolutions
                .path(resolutions.size() - device.path("sensor").size() + sensor)
                .asInt();
        Double span = ecg && bits > 0 && bits <= 32
                ? SPAN_MV.get(device.path("device").asText())
                : null;
        return span == null
                ? new Column(index, notation, new Channel(label, Channel.COUNTS, rateHz, true, alias), 1, 0)
                : new Column(
                        index, notation, new Channel(label, "mV", rateHz, true, alias), span / (1L << bits), -span / 2);
    }

    private static JsonNode description(Path file, TextPreview probe) {
        String line = probe.preamble.stream()
                .filter(text -> text.contains("{"))
                .findFirst()
                .orElseThrow(() -> damaged(file));
        try {
            // A spreadsheet saves the line as one quoted cell.
            String json = line.startsWith("\"") ? line.replace("\"\"", "\"") : line;
            return new ObjectMapper().readTree(json.substring(json.indexOf('{')));
        } catch (JsonProcessingException e) {
            throw damaged(file);
        }
    }

    private static FormatException damaged(Path file) {
        return new FormatException(file, "its OpenSignals header does not describe its columns; export it again");
    }
}
