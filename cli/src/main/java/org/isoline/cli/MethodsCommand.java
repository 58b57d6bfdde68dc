package org.isoline.cli;

import java.util.Locale;
import java.util.stream.Collectors;
import org.isoline.dsp.catalogue.Catalogue;
import org.isoline.dsp.catalogue.Profile;
import org.isoline.dsp.method.Method;
import org.isoline.dsp.method.Parameter;
import org.isoline.dsp.method.Step;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(name = "methods", header = "List the methods of each step, their parameters, and the profiles.")
final class MethodsCommand implements Runnable {
    @Spec
    private CommandSpec command;

    @Override
    public void run() {
        Console console = new Console(command.commandLine());
        for (Step<?> step : Catalogue.STEPS) {
            console.result("--" + step.name() + ": " + step.summary() + " (default: " + step.best() + ")");
            for (Method<?> method : step.methods()) {
                console.result("  " + method.name() + ": " + method.summary());
                for (Parameter parameter : method.parameters()) {
                    console.result(String.format(
                            Locale.ROOT,
                            "      %-22s %s [%s]",
                            parameter.name() + "=" + parameter.defaultValue(),
                            parameter.summary(),
                            parameter.valid()));
                }
            }
            console.result("");
        }
        console.result("--profile");
        for (Profile profile : Profile.values()) {
            console.result("  " + profile.label() + ": " + profile.summary());
            console.result("      "
                    + Catalogue.STEPS.stream()
                            .map(step -> "--" + step.name() + " " + profile.method(step.name()))
                            .collect(Collectors.joining(" ")));
        }
    }
}
