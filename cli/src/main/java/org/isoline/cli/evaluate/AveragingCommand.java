package org.isoline.cli.evaluate;

import java.util.ArrayList;
import java.util.List;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.evaluation.averaging.AveragingProtocol;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "averaging",
        header = "Output SNR of beat averaging, on seven MIT-BIH records plus muscle noise.",
        description = "Prints the study's tables over window, M and input SNR, and its sweep of the residue's cut-off.")
final class AveragingCommand implements Runnable {
    @Mixin
    private EvaluationOptions options;

    @Option(
            names = "--averaging",
            paramLabel = "M",
            description = "Measure only this method; may be given several times.")
    private List<String> methods = new ArrayList<>();

    @Override
    public void run() {
        methods.forEach(Catalogue.AVERAGING::resolve);
        AveragingProtocol protocol = new AveragingProtocol(options.database("mitdb"));
        options.print(
                methods.isEmpty()
                        ? List.of(protocol.headline(), protocol.windows(), protocol.cutoffs())
                        : List.of(protocol.byRecord(methods.stream()
                                .map(method -> "averaging=" + method)
                                .toList())));
    }
}
