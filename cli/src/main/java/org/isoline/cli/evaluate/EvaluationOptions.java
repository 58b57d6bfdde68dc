package org.isoline.cli.evaluate;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.isoline.cli.Console;
import org.isoline.cli.TableOptions;
import org.isoline.evaluation.ScoreTable;
import org.isoline.formats.FormatException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The flags that all protocols share. */
final class EvaluationOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            defaultValue = "${env:ISOLINE_DATA}",
            description = "The folder that holds mitdb, nstdb, qtdb and ludb. Default: ISOLINE_DATA.")
    private @Nullable Path data;

    @Mixin
    private TableOptions format;

    /** One database's folder, such as {@code mitdb}. */
    Path database(String name) {
        if (data == null) {
            throw new ParameterException(
                    command.commandLine(), "give --data or set ISOLINE_DATA: a folder with PhysioNet's " + name);
        }
        if (!Files.isDirectory(data.resolve(name))) {
            throw new FormatException(data.resolve(name), "no such folder; download this database from PhysioNet");
        }
        return data.resolve(name);
    }

    /** The same for a database that a protocol can do without. If it is not there, a warning says so. */
    Optional<Path> optionalDatabase(String name) {
        Optional<Path> folder =
                Optional.ofNullable(data).map(all -> all.resolve(name)).filter(Files::isDirectory);
        if (folder.isEmpty()) {
            console().warning("no " + name + " under --data or ISOLINE_DATA, so its row is left out");
        }
        return folder;
    }

    Console console() {
        return new Console(command.commandLine());
    }

    void print(List<ScoreTable> tables) {
        console().result(format.print(tables));
    }
}
