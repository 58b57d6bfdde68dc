package org.isoline.cli;

import org.apache.avro.SchemaFormatter;
import org.isoline.schemas.Topic;
import org.isoline.schemas.Topics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "schema", header = "Print the Avro schema of a topic's values, for a consumer or a device of your own.")
final class SchemaCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "TOPIC", description = "Such as ecg.events.")
    private String name;

    @Override
    public void run() {
        Topic<?> topic = Topics.named(name)
                .orElseThrow(() -> new ParameterException(
                        command.commandLine(), "unknown topic '" + name + "'; choose one of " + Topics.ALL));
        new Console(command.commandLine()).result(SchemaFormatter.format("json/pretty", topic.schema()));
    }
}
