package org.isoline.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import org.isoline.cli.route.RecordingFeed;
import org.isoline.cli.route.Source;
import org.isoline.cli.route.SourceWarnings;
import org.isoline.dsp.value.Layout;
import org.isoline.formats.Input;
import org.isoline.formats.ReadOptions;
import org.isoline.formats.Unit;
import org.isoline.formats.check.CheckedReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The flags that say how files are read. */
public final class ReadingOptions {
    @Option(
            names = "--leads",
            split = ",",
            paramLabel = "LEAD",
            description = "The channels to take, by name or by index from 0. Default: those that are ECG.")
    private List<String> leads = new ArrayList<>();

    @Option(
            names = "--rate",
            paramLabel = "HZ",
            converter = AnyRate.class,
            description = "The sampling rate, for a file that does not say it.")
    private @Nullable Double rateHz;

    @Option(
            names = "--unit",
            paramLabel = "UNIT",
            converter = UnitName.class,
            description = "uV, mV, V or counts, for a file that does not say it.")
    private @Nullable Unit unit;

    @Option(
            names = "--resample",
            paramLabel = "HZ",
            converter = PipelineRate.class,
            description = "Convert to this rate, from 100 to 2000.")
    private @Nullable Double resampleHz;

    public ReadOptions options(Consumer<String> warnings) {
        return new ReadOptions(leads, optional(rateHz), Optional.ofNullable(unit), optional(resampleHz), warnings);
    }

    private static OptionalDouble optional(@Nullable Double value) {
        return value == null ? OptionalDouble.empty() : OptionalDouble.of(value);
    }

    /** The recordings at these paths, each under a stream id of its own. However often one is opened, it warns once. */
    public List<Source> sources(List<Path> paths, Console console) {
        Set<String> taken = new HashSet<>();
        List<Source> sources = new ArrayList<>();
        for (Input input :
                paths.stream().flatMap(path -> Input.at(path).stream()).toList()) {
            String wanted = RecordingFeed.streamIdFor(input.name());
            String id = wanted;
            for (int copy = 2; !taken.add(id.toLowerCase(Locale.ROOT)); copy++) {
                id = wanted + "-" + copy;
            }
            SourceWarnings warnings = new SourceWarnings(input.file(), console::warning);
            sources.add(new Source(
                    id,
                    input.file().toString(),
                    () -> new CheckedReader(input.open(options(warnings::line)), warnings::fault),
                    List.of(),
                    Optional.of(warnings)));
        }
        return sources;
    }

    private static Double rate(String text, int min, int max) {
        double rate = text.matches("\\d{1,6}(\\.\\d+)?") ? Double.parseDouble(text) : Double.NaN;
        if (!(rate >= min && rate <= max)) {
            throw new CommandLine.TypeConversionException(
                    "'" + text + "' is not a rate from " + min + " to " + max + " Hz");
        }
        return rate;
    }

    static final class AnyRate implements CommandLine.ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return rate(text, 10, 100_000);
        }
    }

    static final class PipelineRate implements CommandLine.ITypeConverter<Double> {
        @Override
        public Double convert(String text) {
            return rate(text, (int) Layout.MIN_RATE_HZ, (int) Layout.MAX_RATE_HZ);
        }
    }

    static final class UnitName implements CommandLine.ITypeConverter<Unit> {
        @Override
        public Unit convert(String text) {
            return Unit.named(text)
                    .orElseThrow(
                            () -> new CommandLine.TypeConversionException("'" + text + "' is not uV, mV, V or counts"));
        }
    }
}
