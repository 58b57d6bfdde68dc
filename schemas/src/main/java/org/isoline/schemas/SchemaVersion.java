package org.isoline.schemas;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaFormatter;
import org.apache.avro.SchemaNormalization;

/** One version of the schema of a topic's values. They are numbered from 1. */
public record SchemaVersion(String topic, int number, Schema schema) {
    /** Topic by topic, the oldest first. */
    public static List<SchemaVersion> all() {
        return Catalogue.ALL;
    }

    /** By its header, by its fingerprint in either order of bytes, or by its topic, whose latest version is meant. */
    public static Optional<SchemaVersion> find(String name) {
        String wanted = name.toLowerCase(Locale.ROOT);
        return all().stream()
                .filter(version -> List.of(version.topic, version.fingerprint(), version.header())
                                .contains(wanted)
                        || version.header().equals("c301" + wanted))
                .reduce((older, newer) -> newer);
    }

    /** Avro's 64-bit fingerprint, as a hexadecimal number. */
    public String fingerprint() {
        return "%016x".formatted(SchemaNormalization.parsingFingerprint64(schema));
    }

    /** The ten bytes before each value, in hexadecimal: the marker, and the fingerprint with its lowest byte first. */
    public String header() {
        return "c301%016x".formatted(Long.reverseBytes(SchemaNormalization.parsingFingerprint64(schema)));
    }

    public String json() {
        return SchemaFormatter.format("json/pretty", schema);
    }

    /** Read when it is first asked for. */
    private static final class Catalogue {
        static final List<SchemaVersion> ALL = Topics.ALL.stream()
                .flatMap(topic -> {
                    List<Schema> versions = ReleasedSchemas.of(topic.schema().getName());
                    // The comments of the latest may have been mended since its copy was taken.
                    return IntStream.rangeClosed(1, versions.size())
                            .mapToObj(number -> new SchemaVersion(
                                    topic.name(),
                                    number,
                                    number == versions.size() ? topic.schema() : versions.get(number - 1)));
                })
                .toList();
    }
}
