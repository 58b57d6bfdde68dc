package org.isoline.cli;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The recordings that a command takes. */
final class Inputs {
    @Parameters(
            arity = "1..*",
            paramLabel = "INPUT",
            description = "A file, a WFDB record with or without .hea, or a folder of them.")
    List<Path> paths;
}
