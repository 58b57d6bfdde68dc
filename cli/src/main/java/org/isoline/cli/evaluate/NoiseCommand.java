package org.isoline.cli.evaluate;

import java.util.List;
import org.isoline.evaluation.filter.NoiseProtocol;
import org.isoline.evaluation.filter.StShiftProtocol;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "noise",
        header = "What each profile gains on recorded muscle noise, electrode motion and wander.",
        description = "Adds the noise at 0 dB to two minutes of records in sinus rhythm, and scores the last signal of"
                + " the whole pipeline. Then shifts their ST segment. Needs qtdb and nstdb.")
final class NoiseCommand implements Runnable {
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
            description = "Take this record of qtdb in place of the usual ones; may be given several times.")
    private List<String> records = NoiseProtocol.RECORDS;

    @Override
    public void run() {
        NoiseProtocol protocol = new NoiseProtocol(options.database("qtdb"), options.database("nstdb"), records);
        StShiftProtocol shift = new StShiftProtocol(options.database("qtdb"), options.database("nstdb"), records);
        options.print(List.of(protocol.gains(pipelines), shift.shares(pipelines)));
    }
}
