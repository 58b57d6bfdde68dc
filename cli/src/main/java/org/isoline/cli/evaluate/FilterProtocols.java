package org.isoline.cli.evaluate;

import java.util.List;

/** The subcommands that measure filters. */
final class FilterProtocols {
    private FilterProtocols() {}

    static List<Object> commands() {
        return List.of(
                new BaselineCommand(), new HumCommand(), new EmgCommand(), new ShapeCommand(), new NoiseCommand());
    }
}
