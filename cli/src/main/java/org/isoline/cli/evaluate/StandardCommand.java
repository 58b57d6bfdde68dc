package org.isoline.cli.evaluate;

import java.util.ArrayList;
import java.util.List;
import org.isoline.cli.PipelineOptions;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.evaluation.detection.GeneratedCases;
import org.isoline.evaluation.detection.RecordedCases;
import org.isoline.evaluation.detection.StandardProtocol;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "standard",
        header =
                "Run the test signals of IEC 60601-2-27: triangles, pacing pulses, a tall T wave and steps of the rate.",
        description = {
            "Uses the monitor profile unless another is given, and lists each case that is wrong.",
            "Two rows need ec13 and mitdb under --data, and are left out with a warning without them."
        })
final class StandardCommand implements Runnable {
    @Mixin
    private EvaluationOptions options;

    @Mixin
    private PipelineOptions pipeline;

    @Override
    public void run() {
        List<StandardProtocol.Row> rows = new ArrayList<>(GeneratedCases.rows());
        options.optionalDatabase("ec13").map(RecordedCases::waveforms).ifPresent(rows::add);
        options.optionalDatabase("mitdb").map(RecordedCases::infants).ifPresent(rows::add);
        options.print(StandardProtocol.run(rows, pipeline.spec(Profile.MONITOR)));
    }
}
