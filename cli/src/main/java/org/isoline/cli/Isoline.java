package org.isoline.cli;

import java.util.Objects;
import org.isoline.cli.bench.BenchCommand;
import org.isoline.cli.evaluate.EvaluateCommand;
import org.isoline.dsp.SpecException;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. Results go to stdout, and progress and errors to stderr. */
@Command(
        name = "isoline",
        scope = CommandLine.ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        usageHelpAutoWidth = true,
        sortOptions = false,
        versionProvider = Isoline.Version.class,
        description = "Cleans, measures and averages the ECG of many patients at once, on Kafka.",
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {"0:done", "1:failed", "2:bad arguments"},
        subcommands = {
            DemoCommand.class,
            RunCommand.class,
            UpCommand.class,
            ServeCommand.class,
            ReplayCommand.class,
            ExportCommand.class,
            ReprocessCommand.class,
            ArchiveCommand.class,
            SimulateCommand.class,
            TailCommand.class,
            InspectCommand.class,
            SchemaCommand.class,
            AclsCommand.class,
            MethodsCommand.class,
            BenchCommand.class,
            CommandLine.HelpCommand.class
        })
public final class Isoline {
    public static void main(String[] args) {
        System.exit(commandLine().execute(args));
    }

    /** The commands, with every error turned into one line and an exit status. */
    public static CommandLine commandLine() {
        return new CommandLine(new Isoline())
                .addSubcommand(EvaluateCommand.withProtocols())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((error, args) -> {
                    CommandLine command = error.getCommandLine();
                    if (args.length == 0) {
                        command.usage(command.getErr());
                    } else {
                        new Console(command)
                                .error(error.getMessage() + "; see '"
                                        + command.getCommandSpec().qualifiedName() + " --help'");
                    }
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((error, command, parsed) -> {
                    new Console(command).error(Console.describe(error));
                    return error instanceof SpecException ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
                });
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "isoline "
                        + Objects.requireNonNullElse(
                                Isoline.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }
}
