package org.isoline.benchmarks;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.isoline.dsp.block.Vectors;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Step;
import org.isoline.evaluation.ScoreTable;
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

    private static final int TURNS = 5;
    private static final int SMALL_CHUNK = 90;
    private static final int LARGE_CHUNK = 7200;
    private static final TimeValue ITERATION = TimeValue.milliseconds(400);

    private record Cost(double millionsASecond, double bytes) {}

    private Benchmarks() {}

    /** Takes the peer script's command, {@code --}, and then {@code all} for every method, or settings to measure alone. */
    public static void main(String[] args) throws RunnerException, IOException, InterruptedException {
        int dashes = List.of(args).indexOf("--");
        List<String> script = List.of(args).subList(0, dashes);
        List<String> asked = List.of(args).subList(dashes + 1, args.length);
        boolean all = asked.equals(List.of("all"));
        print(besideScript(script, all || asked.isEmpty() ? HEADLINES : asked));
        if (all) {
            print(everyMethod());
        }
    }

    /** A shared machine changes its speed, so the script and the methods take turns, and each ratio is of one turn. */
    private static ScoreTable besideScript(List<String> script, List<String> chosen)
            throws RunnerException, IOException, InterruptedException {
        ScoreTable table = new ScoreTable(
                "Medians of " + TURNS + " turns",
                2,
                List.of(
                        "settings",
                        "chunk, ms",
                        "million samples/s",
                        "the script's",
                        "times the script",
                        "lowest",
                        "bytes allocated a sample"));
        for (int chunkSamples : new int[] {SMALL_CHUNK, LARGE_CHUNK}) {
            for (String settings : chosen) {
                double[] rates = new double[TURNS];
                double[] peers = new double[TURNS];
                double[] ratios = new double[TURNS];
                double[] bytes = new double[TURNS];
                for (int turn = 0; turn < TURNS; turn++) {
                    Cost cost = measure(settings, chunkSamples, 8);
                    rates[turn] = cost.millionsASecond;
                    bytes[turn] = cost.bytes;
                    peers[turn] = millionsASecond(script);
                    ratios[turn] = rates[turn] / peers[turn];
                }
                table.row(List.of(
                        settings,
                        chunkSamples * 1000 / 360,
                        median(rates),
                        median(peers),
                        median(ratios),
                        Arrays.stream(ratios).min().orElseThrow(),
                        median(bytes)));
            }
        }
        return table;
    }

    private static ScoreTable everyMethod() throws RunnerException {
        ScoreTable table =
                new ScoreTable("Every method", 1, List.of("settings", "million samples/s", "bytes allocated a sample"));
        for (Step<?> step : Catalogue.STEPS) {
            for (Method<?> method : step.methods()) {
                String settings = step.name() + "=" + method.name();
                Cost cost = measure(settings, SMALL_CHUNK, 4);
                table.row(List.of(settings, cost.millionsASecond, cost.bytes));
            }
        }
        return table;
    }

    private static Cost measure(String settings, int chunkSamples, int warmUps) throws RunnerException {
        RunResult result = new Runner(new OptionsBuilder()
                        .include(MethodBenchmark.class.getName())
                        .param("settings", settings)
                        .param("chunkSamples", Integer.toString(chunkSamples))
                        .forks(1)
                        .threads(1)
                        .warmupIterations(warmUps)
                        .warmupTime(ITERATION)
                        .measurementIterations(5)
                        .measurementTime(ITERATION)
                        .jvmArgsAppend("-XX:+UseSerialGC", "-Xmx512m")
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
        Result<?> allocated = requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"));
        return new Cost(result.getPrimaryResult().getStatistics().getPercentile(50) / 1e6, allocated.getScore());
    }

    private static double millionsASecond(List<String> script) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(script)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.waitFor() != 0) {
            throw new IOException("the peer script failed: " + String.join(" ", script));
        }
        return Double.parseDouble(printed) / 1e6;
    }

    private static double median(double[] values) {
        return Vectors.median(values, 0, values.length);
    }

    private static void print(ScoreTable table) {
        System.out.println(ScoreTable.print(List.of(table), ScoreTable.Format.TEXT) + "\n");
    }
}
