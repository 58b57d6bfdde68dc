package org.isoline.formats.result;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.Chunk;

/** One row for each sample. */
final class SignalCsv implements RecordWriter<Chunk> {
    private final CsvFile csv;

    SignalCsv(Path file, List<String> leads) {
        csv = new CsvFile(
                file, Stream.concat(Stream.of("sample"), leads.stream()).toList());
    }

    @Override
    public void write(Chunk chunk) {
        for (int i = 0; i < chunk.length(); i++) {
            csv.whole(chunk.firstSample() + i);
            for (float[] lead : chunk.microvolts()) {
                csv.decimal(lead[i]);
            }
            csv.endRow();
        }
    }

    @Override
    public void close() {
        csv.close();
    }
}
