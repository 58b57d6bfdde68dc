package org.isoline.monitor;

import io.micronaut.context.annotation.Requires;
import io.micronaut.core.type.Argument;
import io.micronaut.serde.Encoder;
import io.micronaut.serde.Serializer;
import io.swagger.v3.oas.annotations.media.Schema;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.util.List;
import org.isoline.dsp.Chunk;
import org.isoline.service.Service;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive values of several rows, such as the samples of each lead. NaN is a missing one.
 *
 * @param first the index of the first value
 */
@SuppressWarnings("ArrayRecordComponent")
@Schema(implementation = Stretch.Samples.class)
record Stretch(long first, float[][] rows) {
    /**
     * Consecutive values, as the API gives them.
     *
     * @param first the index of the first
     * @param values a row for each lead, with null for what is missing
     */
    record Samples(long first, List<List<@Nullable Integer>> values) {}

    static Stretch of(Chunk chunk) {
        return new Stretch(chunk.firstSample(), chunk.microvolts());
    }

    long end() {
        return first + rows[0].length;
    }

    /** Writes whole numbers, which are fine enough for the eye and a third as long, and null for what is missing. */
    @Singleton
    @Requires(property = Service.NAME, value = MonitorService.NAME)
    static final class Json implements Serializer<Stretch> {
        @Override
        public void serialize(
                Encoder encoder, EncoderContext context, Argument<? extends Stretch> type, Stretch stretch)
                throws IOException {
            try (Encoder object = encoder.encodeObject(type)) {
                object.encodeKey("first");
                object.encodeLong(stretch.first);
                object.encodeKey("values");
                try (Encoder rows = object.encodeArray(Argument.OBJECT_ARGUMENT)) {
                    for (float[] row : stretch.rows) {
                        write(row, rows);
                    }
                }
            }
        }

        private static void write(float[] row, Encoder rows) throws IOException {
            try (Encoder values = rows.encodeArray(Argument.OBJECT_ARGUMENT)) {
                for (float value : row) {
                    if (Float.isFinite(value)) {
                        values.encodeInt(Math.round(value));
                    } else {
                        values.encodeNull();
                    }
                }
            }
        }
    }
}
