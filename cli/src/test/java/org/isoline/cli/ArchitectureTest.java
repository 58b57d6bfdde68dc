package org.isoline.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who may import whom. */
class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test-classes") && !location.contains("-tests.jar"))
            .importPackages("org.isoline");

    @ParameterizedTest
    @CsvSource({
        "simulator,  ''",
        "schemas,    ''",
        "dsp,        ''",
        "formats,    dsp",
        "evaluation, dsp formats simulator",
        "streaming,  dsp schemas",
        "ingest,     dsp schemas streaming formats",
        "filter,     dsp schemas streaming",
        "detection,  dsp schemas streaming",
        "averaging,  dsp schemas streaming",
        "monitor,    dsp schemas streaming"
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
