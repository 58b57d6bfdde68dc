package org.isoline.cli;

import org.isoline.schemas.SchemaVersion;
import org.isoline.schemas.Topics;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "schema", header = "Print the Avro schema of a topic's values, for a consumer or a device of your own.")
final class SchemaCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(
            paramLabel = "TOPIC",
            arity = "0..1",
            description =
                    "Such as ecg.events. For any version, give its fingerprint or a value's first ten bytes in hex.")
    private @Nullable String name;

    @Option(names = "--header", description = "Print the ten bytes that such a value starts with, in hex.")
    private boolean header;

    @Option(names = "--list", description = "List every version: its topic, number, fingerprint and header.")
    private boolean list;

    @Override
    public void run() {
        Console console = new Console(command.commandLine());
        if (list == (name != null)) {
            throw new ParameterException(command.commandLine(), "give either a TOPIC or --list");
        }
        if (name == null) {
            SchemaVersion.all()
                    .forEach(version -> console.result("%-15s %d %s %s"
                            .formatted(version.topic(), version.number(), version.fingerprint(), version.header())));
            return;
        }
        SchemaVersion version = SchemaVersion.find(name)
                .orElseThrow(() -> new ParameterException(
                        command.commandLine(),
                        "unknown topic '" + name + "'; choose one of " + Topics.ALL + ", or a fingerprint of --list"));
        console.result(header ? version.header() : version.json());
    }
}
