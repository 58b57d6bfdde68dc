package org.isoline.cli.evaluate;

import java.nio.file.Path;
import java.util.List;
import org.isoline.evaluation.filter.NoiseProtocol;
import org.isoline.evaluation.filter.StShiftProtocol;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "noise",
        header = "What each profile gains on recorded muscle noise, electrode motion and wander.",
        description = "Adds the noise at 0 dB to two minutes of records in sinus rhythm, and scores the last signal of"
                + " the whole pipeline. Then shifts their ST segment. Needs qtdb and nstdb.")
final class NoiseCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Mixin
    private EvaluationOptions options;

    @Option(
            names = "--pipeline",
            paramLabel = "SPEC",
            description = "Measure only this profile, or a spec such as 'profile=exercise;hum=none'; may be given"
                    + " several times.")
    private List<String> pipelines = List.of("monitor", "diagnostic", "exercise");

    @Option(
            names = "--record",
            paramLabel = "NAME",
            description = "Take this record in place of the usual ones; may be given several times.")
    private List<String> records = NoiseProtocol.RECORDS;

    @Option(
            names = "--database",
            paramLabel = "NAME",
            description = "The database that has the records, such as mitdb. Default: qtdb.")
    private String database = "qtdb";

    @Option(
            names = "--noise-signal",
            paramLabel = "N",
            description = "Which signal of the noise records is added, 0 or 1. Default: 1.")
    private int noiseSignal = 1;

    @Override
    public void run() {
        if (noiseSignal != 0 && noiseSignal != 1) {
            throw new ParameterException(command.commandLine(), "--noise-signal must be 0 or 1, not " + noiseSignal);
        }
        if (!database.equals("qtdb") && records.equals(NoiseProtocol.RECORDS)) {
            throw new ParameterException(command.commandLine(), "name the records of " + database + " with --record");
        }
        Path ecgs = options.database(database);
        Path noises = options.database("nstdb");
        NoiseProtocol protocol = new NoiseProtocol(ecgs, noises, records, noiseSignal);
        StShiftProtocol shift = new StShiftProtocol(ecgs, noises, records, noiseSignal);
        options.print(List.of(protocol.gains(pipelines), shift.shares(pipelines)));
    }
}
