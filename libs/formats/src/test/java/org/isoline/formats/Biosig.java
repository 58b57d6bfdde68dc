package org.isoline.formats;

import java.nio.file.Files;
import java.nio.file.Path;

/** The reader of the BioSig project. */
public final class Biosig {
    private Biosig() {}

    /** In the channel's own unit, to six digits.  */
    public static double[] firstChannel(Path file, Path scratch) throws Exception {
        OutsideTool.run(new ProcessBuilder(
                OutsideTool.named("save2gdf", "biosig-tools"),
                "-f=ASCII",
                file.toString(),
                scratch.resolve("biosig.txt").toString()));
        return Files.readAllLines(scratch.resolve("biosig.a01")).stream()
                .mapToDouble(Double::parseDouble)
                .toArray();
    }
}
