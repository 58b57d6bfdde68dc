package org.isoline.cli.evaluate;

import java.util.List;
import java.util.Map;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.detection.Mark;
import org.isoline.evaluation.detection.MarkedRecord;
import org.isoline.evaluation.detection.ModelledWaves;
import org.isoline.evaluation.detection.WaveProtocol;
import picocli.CommandLine.Command;

@Command(
        name = "t-end",
        header = "Score T-wave ends on the QT database, on LUDB's lead II and on four modelled waves.",
        description = "A labelled end is found if one of ours lies within 150 ms. The worst records come first.",
        footer = "%nExample:%n  isoline evaluate t-end ludb --leads v5 --annotator v5 --direct")
final class TEndCommand extends DetectionCommand {
    TEndCommand() {
        super(Catalogue.T_END, List.of(Database.QTDB, Database.LUDB));
    }

    @Override
    List<ScoreTable> byRecord(String title, List<MarkedRecord> records) {
        return List.of(WaveProtocol.byRecord(title, Mark.T_END, records));
    }

    @Override
    ScoreTable byMethod(String title, Map<String, List<MarkedRecord>> methods) {
        return WaveProtocol.byMethod(title, Mark.T_END, methods);
    }

    @Override
    List<ScoreTable> furtherTables() {
        return List.of(ModelledWaves.table());
    }
}
