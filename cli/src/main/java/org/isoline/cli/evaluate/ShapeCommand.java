package org.isoline.cli.evaluate;

import java.util.List;
import org.isoline.evaluation.filter.ShapeProtocol;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "shape",
        header = "What the filters of each profile do to the ST level, the R wave and a test pulse.",
        description = "Runs trains of LUDB beats without noise: plain, with a growing ST shift, and with one ectopic"
                + " beat. Needs ludb.")
final class ShapeCommand implements Runnable {
    @Mixin
    private EvaluationOptions options;

    @Mixin
    private LudbOptions records;

    @Override
    public void run() {
        ShapeProtocol protocol = new ShapeProtocol(records.ludb(options), List.of("diagnostic", "monitor"));
        options.print(List.of(protocol.beats(), protocol.impulse()));
    }
}
