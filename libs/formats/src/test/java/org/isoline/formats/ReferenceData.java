package org.isoline.formats;

import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** The PhysioNet databases under ISOLINE_DATA. Without them a test is skipped, or fails if CI is true. */
public final class ReferenceData {
    private ReferenceData() {}

    public static Path path(String relative) {
        String root = System.getenv("ISOLINE_DATA");
        if (root == null || root.isBlank()) {
            String message =
                    "This test needs real ECG: set ISOLINE_DATA to a folder with PhysioNet's databases (see CONTRIBUTING.md)";
            if ("true".equals(System.getenv("CI"))) {
                throw new AssertionError(message);
            }
            System.err.println("Skipped. " + message);
            Assumptions.abort(message);
        }
        return Path.of(root, relative);
    }
}
