package org.isoline.cli.evaluate;

import java.util.List;
import java.util.Map;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.evaluation.ScoreTable;
import org.isoline.evaluation.detection.MarkedRecord;
import org.isoline.evaluation.detection.QrsProtocol;
import picocli.CommandLine.Command;

@Command(
        name = "qrs",
        header = "Score R waves on MIT-BIH and the noise stress records.",
        description =
                "Beats match one to one within 150 ms, outside ventricular flutter. The worst records come first. The database tele is read in its own layout, and scored outside its artefact mask.",
        footer = "%nExample:%n  isoline evaluate qrs mitdb --leads 0 --profile monitor --direct")
final class QrsCommand extends DetectionCommand {
    QrsCommand() {
        super(Catalogue.QRS, List.of(new Database("mitdb", "atr", List.of()), new Database("nstdb", "atr", List.of())));
    }

    @Override
    List<ScoreTable> byRecord(String title, List<MarkedRecord> records) {
        return List.of(QrsProtocol.byRecord(title, records));
    }

    @Override
    ScoreTable byMethod(String title, Map<String, List<MarkedRecord>> methods) {
        return QrsProtocol.byMethod(title, methods);
    }
}
