package org.isoline.cli.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.StringJoiner;
import org.isoline.streaming.wire.Recording;

/** The beds' chunks as a device sends them, to a tenth of a microvolt. The samples are written out beforehand. */
final class JsonChunks {
    private final Beds beds;
    private final String start;
    private final IdentityHashMap<float[][], byte[]> samples = new IdentityHashMap<>();

    JsonChunks(Beds beds) {
        this.beds = beds;
        Recording recording = beds.recording(0);
        start = "{\"startedAt\":\"" + recording.startedAt() + "\",\"rateHz\":" + recording.rateHz() + ",\"leads\":"
                + recording.leads().stream().collect(joining("\",\"", "[\"", "\"]"))
                + ",\"unit\":\"uV\",\"pipeline\":"
                + Arrays.stream(recording.pipeline().split(";", -1))
                        .map(step -> step.replaceFirst("=", "\":\""))
                        .collect(joining("\",\"", "{\"", "\"}"));
        beds.allSamples().forEach(microvolts -> samples.put(microvolts, write(microvolts)));
    }

    /** One chunk's JSON, in two parts. */
    byte[][] of(int bed, long index, boolean end) {
        String head = start + ",\"firstSample\":" + index * Beds.CHUNK + (end ? ",\"end\":true" : "");
        return new byte[][] {head.getBytes(US_ASCII), samples.get(beds.samples(bed, index))};
    }

    private static byte[] write(float[][] microvolts) {
        StringJoiner leads = new StringJoiner(",", ",\"samples\":[", "]}");
        for (float[] lead : microvolts) {
            StringJoiner values = new StringJoiner(",", "[", "]");
            for (float value : lead) {
                int tenths = Math.round(10 * Math.abs(value));
                values.add((value < 0 ? "-" : "") + tenths / 10 + "." + tenths % 10);
            }
            leads.add(values.toString());
        }
        return leads.toString().getBytes(US_ASCII);
    }
}
