package org.isoline.cli;

import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.isoline.dsp.SpecException;
import org.isoline.formats.FormatException;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.wire.ImpossibleException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;

/** Where a command speaks. */
public final class Console {

    private final CommandLine command;

    public Console(CommandLine command) {
        this.command = command;
    }

    /** An error in one line. One that we did not foresee says so, and logs its stack trace at level DEBUG. */
    public static String describe(Throwable error) {
        Throwable cause = error.getCause();
        if (cause != null && (error instanceof CompletionException || error instanceof ExecutionException)) {
            return describe(cause);
        }
        // Setting the log up takes a tenth of a short run, so that waits until there is something to say.
        LoggerFactory.getLogger(Console.class).debug("The command failed", error);
        return error instanceof ServiceException
                        || error instanceof FormatException
                        || error instanceof SpecException
                        || error instanceof ImpossibleException
                ? String.valueOf(error.getMessage())
                : "unexpected " + error + "; set ISOLINE_LOG_LEVEL=DEBUG for the details";
    }

    public void result(String line) {
        command.getOut().println(line);
        command.getOut().flush();
    }

    /** Whether the reader of stdout has gone, as {@code head} does. */
    public boolean closed() {
        return command.getOut().checkError() || System.out.checkError();
    }

    public void note(String line) {
        command.getErr().println(line);
        command.getErr().flush();
    }

    public void warning(String line) {
        error("warning: " + line);
    }

    public void error(String line) {
        note("isoline: " + line.replaceAll("\\p{Cntrl}+", " "));
    }

    /** A bar on a terminal; elsewhere a line every ten seconds, so that short work says nothing. A total below 0 is unknown. */
    public ProgressBar progress(String task, long total) {
        ProgressBarBuilder bar =
                new ProgressBarBuilder().setTaskName(task).setInitialMax(total).setStyle(ProgressBarStyle.ASCII);
        if (onTerminal()) {
            return bar.setUpdateIntervalMillis(200)
                    .setConsumer(new ConsoleProgressBarConsumer(System.err, 79))
                    .clearDisplayOnFinish()
                    .build();
        }
        long quietUntil = System.nanoTime() + TimeUnit.SECONDS.toNanos(9);
        AtomicReference<String> last = new AtomicReference<>("");
        AtomicReference<@Nullable ProgressBar> built = new AtomicReference<>();
        ProgressBar progress = bar.setUpdateIntervalMillis(10_000)
                .setConsumer(new DelegatingProgressBarConsumer(
                        line -> {
                            // A command that fails before it has begun says nothing but its error.
                            boolean begun = Optional.ofNullable(built.get())
                                    .filter(known -> known.getCurrent() > 0)
                                    .isPresent();
                            if (begun && System.nanoTime() > quietUntil && !line.equals(last.getAndSet(line))) {
                                note(line);
                            }
                        },
                        79))
                .build();
        built.set(progress);
        return progress;
    }

    // From Java 22 on there may be a console without a terminal, and a method that tells.
    private static boolean onTerminal() {
        return Optional.ofNullable(System.console())
                .filter(console -> {
                    try {
                        return (Boolean)
                                java.io.Console.class.getMethod("isTerminal").invoke(console);
                    } catch (ReflectiveOperationException beforeJava22) {
                        return true;
                    }
                })
                .isPresent();
    }
}
