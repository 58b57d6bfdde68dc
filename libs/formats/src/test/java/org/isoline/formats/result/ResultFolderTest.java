package org.isoline.formats.result;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalLong;
import org.isoline.formats.FormatException;
import org.isoline.formats.SignalInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultFolderTest {
    @Test
    void aFileThatCannotBeWrittenIsNamedAndTheOthersAreFinished(@TempDir Path folder) throws IOException {
        Files.createDirectory(folder.resolve("filtered.edf"));
        Provenance source = new Provenance("r", new SignalInfo(360, List.of("II"), OptionalLong.empty(), true), "");
        ResultFolder results =
                new ResultFolder(folder, source, EnumSet.of(Product.FILTERED, Product.BEATS), OutputFormat.EDF);

        assertThatThrownBy(results::close).isInstanceOf(FormatException.class).hasMessageContaining("filtered.edf");

        assertThat(folder.resolve("beats.csv")).content().startsWith("r_sample,");
    }
}
