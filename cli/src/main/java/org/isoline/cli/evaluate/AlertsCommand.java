package org.isoline.cli.evaluate;

import java.util.List;
import org.isoline.cli.PipelineOptions;
import org.isoline.dsp.PipelineSpec;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.evaluation.alert.AlertProtocol;
import org.isoline.formats.Input;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "alerts",
        header = "The alerts that MIT-BIH raises, and how many of its asystole alerts are false.",
        description = "Uses the monitor profile unless another is given.")
final class AlertsCommand implements Runnable {
    @Mixin
    private EvaluationOptions options;

    @Mixin
    private PipelineOptions pipeline;

    @Override
    public void run() {
        PipelineSpec spec = pipeline.spec(Profile.MONITOR);
        options.print(List.of(AlertProtocol.run(Input.at(options.database("mitdb")), spec)));
    }
}
