package org.isoline.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.isoline.cli.route.Source;
import org.isoline.formats.Input;
import org.isoline.formats.ReadOptions;
import org.isoline.ingest.ArchiveFeed;
import picocli.CommandLine.Option;

/** The flags that say how files are read. */
public final class ReadingOptions {
    @Option(
            names = "--leads",
            split = ",",
            paramLabel = "LEAD",
            description = "The leads to take, by name or by index from 0. Default: all.")
    private List<String> leads = new ArrayList<>();

    public ReadOptions options(Consumer<String> warnings) {
        return new ReadOptions(leads, warnings);
    }

    /** The recordings at these paths, each under a stream id of its own. */
    public List<Source> sources(List<Path> paths, Console console) {
        Set<String> taken = new HashSet<>();
        List<Source> sources = new ArrayList<>();
        for (Input input :
                paths.stream().flatMap(path -> Input.at(path).stream()).toList()) {
            String wanted = ArchiveFeed.streamIdFor(input.name());
            String id = wanted;
            for (int copy = 2; !taken.add(id.toLowerCase(Locale.ROOT)); copy++) {
                id = wanted + "-" + copy;
            }
            sources.add(new Source(id, input.file().toString(), () -> input.open(options(console::warning))));
        }
        return sources;
    }
}
