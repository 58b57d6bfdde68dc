package org.isoline.cli;

import java.util.OptionalLong;
import java.util.concurrent.Callable;
import org.isoline.cli.route.Export;
import org.isoline.streaming.Cluster;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "export",
        header = "Write a stream's latest recording from the topics to files.",
        description =
                "Reads what is committed when it starts, and warns if the recording is unfinished or its head has expired.")
final class ExportCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Parameters(paramLabel = "STREAM", converter = StreamId.class, description = "The stream's id.")
    private String streamId;

    @Mixin
    private BrokerOptions broker;

    @Mixin
    private OutputOptions output;

    @Override
    public Integer call() {

        Console console = new Console(command.commandLine());
        Export.latest(
                Cluster.connect(broker.settings()),
                streamId,
                output.products(),
                recording -> output.open(recording, OptionalLong.empty()),
                warning -> console.warning(streamId + ": " + warning));
        console.result(streamId + ": in " + output.folder(streamId));
        return 0;
    }
}
