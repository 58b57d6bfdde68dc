package org.isoline.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.evaluation.Table;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link MethodBenchmark}, and prints its medians as tables. */
public final class Benchmarks {
    private static final List<String> HEADLINES =
            List.of("baseline=lynn;hum=lynn;emg=wavelet", "qrs=default", "profile=monitor");

    private Benchmarks() {}

    /** Takes the peer script's samples a second, and then {@code all} for every method, or settings to measure alone. */
    public static void main(String[] args) throws RunnerException {
        double peer = Double.parseDouble(args[0]);
        boolean all = args.length > 1 && args[1].equals("all");
        List<String> chosen = args.length > 1 && !all ? List.of(args).subList(1, args.length) : HEADLINES;
        System.out.println(table(
                String.format(Locale.ROOT, "Beside the script's %.1f million samples a second", peer / 1e6),
                chosen,
                peer,
                4,
                "90",
                "7200"));
        if (all) {
            List<String> methods = Catalogue.STEPS.stream()
                    .flatMap(step -> step.methods().stream().map(method -> step.name() + "=" + method.name()))
                    .toList();
            System.out.println("\n" + table("Every method", methods, peer, 2, "90"));
        }
    }

    private static String table(
            String title, List<String> settings, double peer, int iterations, String... chunkSamples)
            throws RunnerException {
        Collection<RunResult> results = new Runner(new OptionsBuilder()
                        .include(MethodBenchmark.class.getName())
                        .param("settings", settings.toArray(String[]::new))
                        .param("chunkSamples", chunkSamples)
                        .forks(1)
                        .threads(1)
                        .warmupIterations(iterations)
                        .warmupTime(TimeValue.milliseconds(700))
                        .measurementIterations(iterations + 1)
                        .measurementTime(TimeValue.milliseconds(100L * iterations))
                        .jvmArgsAppend("-XX:+UseSerialGC", "-Xmx512m")
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run();
        Table table = new Table(
                title,
                1,
                List.of("settings", "chunk, ms", "million samples/s", "times the script", "bytes allocated a sample"));
        for (RunResult result : results) {
            double rate = result.getPrimaryResult().getStatistics().getPercentile(50);
            Result<?> allocated = requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"));
            table.row(List.of(
                    result.getParams().getParam("settings"),
                    Integer.parseInt(result.getParams().getParam("chunkSamples")) * 1000 / 360,
                    rate / 1e6,
                    rate / peer,
                    allocated.getScore()));
        }
        return Table.print(List.of(table), Table.Format.TEXT);
    }
}
