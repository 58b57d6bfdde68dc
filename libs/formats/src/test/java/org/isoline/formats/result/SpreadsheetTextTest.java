package org.isoline.formats.result;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalLong;
import org.isoline.formats.SignalInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SpreadsheetTextTest {
    @Test
    void aLeadNameThatLooksLikeAFormulaStaysTextInEveryCsv(@TempDir Path folder) throws IOException {
        List<String> leads = List.of("=1+1", " @SUM(A1)", "-aVR", "+x", "a,\"b\";=c");
        Provenance source = new Provenance("r", new SignalInfo(360, leads, OptionalLong.empty(), true), "");

        new ResultFolder(
                        folder, source, EnumSet.allOf(Product.class), OutputFormat.CSV, (file, of) -> ResultWriter.NONE)
                .close();

        for (String name : List.of("raw.csv", "filtered.csv", "averaged.csv", "templates.csv")) {
            assertThat(Files.readString(folder.resolve(name)))
                    .as(name)
                    .endsWith(",'=1+1,' @SUM(A1),'-aVR,'+x,\"a,\"\"b\"\";=c\"\n");
        }
    }
}
