package org.isoline.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.methods;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.isoline.dsp.stage.Output;
import org.isoline.dsp.stage.PipelineOutput;
import org.isoline.dsp.stage.Stage;
import org.isoline.dsp.value.Event;
import org.isoline.formats.result.ResultWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may import whom. */
class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("org.isoline");

    /** From the bottom up. */
    private static final List<String> DSP_LEVELS = Stream.of(
                    "values of the API, value, state, order",
                    "block, wavelet, network, cluster, leads",
                    "pacing, method, stage, filter",
                    "scale, qrs, filter.despike, filter.baseline, filter.hum, filter.emg, delineation, rhythm",
                    // The analysis is a straight line: each step reads those before it.
                    "frontend, frames, beats, measurements, episodes, vitals, alerts, analysis",
                    "averaging, study",
                    "catalogue, PipelineSpec, pipeline, Pipeline")
            .flatMap(layer -> Arrays.stream(layer.split(", ", -1)))
            .toList();

    @ParameterizedTest
    @CsvSource({
        "simulator,  ''",
        "schemas,    ''",
        "dsp,        ''",
        "formats,    dsp",
        "report,     dsp formats streaming storage",
        "evaluation, dsp formats simulator",
        "streaming,  dsp schemas",
        "storage,    dsp schemas streaming formats",
        "service,    dsp schemas streaming",
        "ingest,     dsp schemas streaming service formats",
        "filter,     dsp schemas streaming service",
        "detection,  dsp schemas streaming service",
        "averaging,  dsp schemas streaming service",
        "archive,    dsp schemas streaming service formats storage",
        "webhook,    dsp schemas streaming service",
        "monitor,    dsp schemas streaming service formats storage report"
    })
    void eachModuleImportsOnlyThoseBelowIt(String module, String allowed) {
        List<String> known = Stream.concat(Stream.of(module), Arrays.stream(allowed.split(" ")))
                .map(name -> "org.isoline." + name + ".")
                .toList();

        noClasses()
                .that()
                .resideInAPackage("org.isoline." + module + "..")
                .should()
                .dependOnClassesThat(DescribedPredicate.describe(
                        "are of another module",
                        type -> type.getPackageName().startsWith("org.isoline.")
                                && known.stream().noneMatch((type.getPackageName() + ".")::startsWith)))
                .check(PRODUCT);
    }

    @Test
    void thePackagesOfTheSignalLibraryDependOneWay() {
        classes()
                .that()
                .resideInAPackage("org.isoline.dsp..")
                .should(new ArchCondition<>("use only their own package and those below it") {
                    @Override
                    public void check(JavaClass type, ConditionEvents events) {
                        type.getDirectDependenciesFromSelf().stream()
                                .filter(use ->
                                        use.getTargetClass().getPackageName().startsWith("org.isoline.dsp"))
                                .filter(use -> level(use.getTargetClass()) > level(type))
                                .forEach(use -> events.add(SimpleConditionEvent.violated(use, use.getDescription())));
                    }
                })
                .check(PRODUCT);
    }

    /** The API's package has its values at the bottom, and its entry points near the top. The adapter is part of Pipeline. */
    private static int level(JavaClass type) {
        String name = type.getBaseComponentType()
                .getName()
                .replace("org.isoline.dsp.", "")
                .replace("ListenerAdapter", "Pipeline")
                .split("\\$", -1)[0];
        String place = name.contains(".")
                ? name.substring(0, name.lastIndexOf('.'))
                : DSP_LEVELS.contains(name) ? name : "values of the API";
        assertThat(DSP_LEVELS).as("give each package its level").contains(place);
        return DSP_LEVELS.indexOf(place);
    }

    @Test
    void noStepOfTheAnalysisIsAStageThatCouldCallAnEarlierOneBack() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        Stream.of("frontend", "frames", "beats", "measurements", "episodes", "vitals", "alerts")
                                .map(step -> "org.isoline.dsp." + step)
                                .toArray(String[]::new))
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Stage.class)
                .check(PRODUCT);
    }

    @Test
    void theLifeCycleKnowsNoKafkaNoFilesAndNoClock() {
        noClasses()
                .that()
                .resideInAPackage("org.isoline.streaming.lifecycle")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "java.nio.file..", "org.isoline.streaming.host..")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(PRODUCT);
    }

    @Test
    void nothingUsesTheInternalsOfKafkaStreams() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.apache.kafka.streams..internals..")
                .check(PRODUCT);
    }

    @Test
    void noHandlerOfResultsCanLeaveOneOut() {
        methods()
                .that()
                .areDeclaredInClassesThat()
                .belongToAnyOf(Event.Handler.class, Output.class, PipelineOutput.class, ResultWriter.class)
                .and()
                .areDeclaredInClassesThat()
                .areInterfaces()
                .and()
                .areNotStatic()
                .should()
                .haveModifier(JavaModifier.ABSTRACT)
                .check(PRODUCT);
    }

    @Test
    void theCommandsOnlyStartTheServices() {
        noClasses()
                .that()
                .resideInAPackage("org.isoline.cli..")
                .should()
                .dependOnClassesThat(DescribedPredicate.describe(
                        "are inside a service",
                        type -> type.getPackageName()
                                        .matches(
                                                "org\\.isoline\\.(ingest|filter|detection|averaging|archive|monitor|webhook)\\b.*")
                                && !type.getSimpleName().endsWith("Service")))
                .check(PRODUCT);
    }

    @Test
    void theSignalLibraryKnowsNoKafkaMicronautAvroOrFiles() {
        noClasses()
                .that()
                .resideInAPackage("org.isoline.dsp..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.kafka..", "org.apache.avro..", "io.micronaut..", "java.nio.file..", "java.net..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java\\.io\\.(File|RandomAccessFile).*")
                .check(PRODUCT);
    }

    @Test
    void noStageReadsAClockOrUsesMathThatDiffersBetweenMachines() {
        noClasses()
                .that()
                .resideInAPackage("org.isoline.dsp..")
                .should()
                .callMethodWhere(
                        DescribedPredicate.describe(
                                "the result can vary",
                                call -> call.getTarget()
                                        .getFullName()
                                        .matches(
                                                "java\\.lang\\.System\\.(currentTimeMillis|nanoTime).*|java\\.time\\..*\\.now\\(.*"
                                                        + "|java\\.lang\\.Math\\.(a?sinh?|a?cosh?|a?tan[h2]?|exp|expm1|log|log10|log1p|pow|cbrt|hypot|random)\\(.*")))
                .check(PRODUCT);
    }

    @Test
    void onlyTheHostUsesKafkaStreams() {
        classes()
                .that()
                .resideOutsideOfPackage("org.isoline.streaming..")
                .should()
                .onlyDependOnClassesThat()
                .resideOutsideOfPackage("org.apache.kafka.streams..")
                .check(PRODUCT);
    }
}
