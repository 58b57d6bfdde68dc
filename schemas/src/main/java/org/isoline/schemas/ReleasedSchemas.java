package org.isoline.schemas;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.avro.Schema;

/** Every version of a record's schema that was ever released, as {@code released/NAME.1.avsc}, {@code NAME.2.avsc} and so on. */
final class ReleasedSchemas {
    private ReleasedSchemas() {}

    static List<Schema> of(String recordName) {
        List<Schema> versions = new ArrayList<>();
        while (true) {
            try (InputStream text = ReleasedSchemas.class.getResourceAsStream(
                    "released/" + recordName + "." + (versions.size() + 1) + ".avsc")) {
                if (text == null) {
                    return versions;
                }
                versions.add(new Schema.Parser().parse(text));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
