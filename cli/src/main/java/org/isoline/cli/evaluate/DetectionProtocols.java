package org.isoline.cli.evaluate;

import java.util.List;

/** The subcommands that measure detection. */
final class DetectionProtocols {
    private DetectionProtocols() {}

    static List<Object> commands() {
        return List.of(new QrsCommand(), new TEndCommand(), new WavesCommand(), new StandardCommand());
    }
}
