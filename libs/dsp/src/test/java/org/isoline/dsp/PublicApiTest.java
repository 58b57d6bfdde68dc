package org.isoline.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds {@code org.isoline.dsp} to each release's signatures, as {@code javap -protected} printed them. */
class PublicApiTest {
    private static final Path RELEASED = Path.of("src/test/resources/api");

    static List<Path> releases() throws IOException {
        try (Stream<Path> files = Files.list(RELEASED)) {
            return files.sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("releases")
    void aProgramWrittenAgainstAReleaseStillCompilesAndLinks(Path release) throws IOException {
        assertThat(breaks(Files.readString(release), current())).isEmpty();
    }

    @Test
    void nothingBecomesPublicByAccident() throws IOException {
        Path next = Files.writeString(Path.of("target/api.txt"), current());
        Path newest = releases().get(releases().size() - 1);

        assertThat(breaks(current(), Files.readString(newest)))
                .as("if these are meant to be API for ever, copy %s to the unreleased version in %s", next, RELEASED)
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "public void finish();                    | public void end();",
                "public long endSample();                 | public int endSample();",
                "public default void rWave(               | public abstract void rWave(",
                "Pipeline$Listener {                      | 'Pipeline$Listener {\n  public abstract void added();'",
                "extends java.lang.IllegalArgumentException | extends java.lang.Exception"
            })
    void aBreakIsNoticed(String before, String after) throws IOException {
        String released = Files.readString(RELEASED.resolve("0.1.0.txt"));

        assertThat(breaks(released, released.replace(before, after))).isNotEmpty();
    }

    private static List<String> breaks(String released, String current) {
        Map<String, List<String>> now = types(current);
        List<String> breaks = new ArrayList<>();
        types(released).forEach((type, members) -> {
            List<String> kept = now.get(type);
            if (kept == null) {
                breaks.add("missing or changed: " + type);
                return;
            }
            members.stream()
                    .filter(member -> !kept.contains(member))
                    .forEach(member -> breaks.add("missing from " + type + member));
            kept.stream()
                    .filter(member -> member.contains(" abstract ") && !members.contains(member))
                    .forEach(member -> breaks.add("must now be implemented: " + type + member));
        });
        return breaks;
    }

    /** The members of each public type, by its declaration. */
    private static Map<String, List<String>> types(String javap) {
        Map<String, List<String>> types = new LinkedHashMap<>();
        List<String> members = new ArrayList<>();
        for (String line : javap.lines().toList()) {
            if (line.endsWith("{")) {
                members = new ArrayList<>();
                if (line.startsWith("public ")) {
                    types.put(line, members);
                }
            } else if (line.startsWith(" ")) {
                members.add(line);
            }
        }
        return types;
    }

    private static String current() throws IOException {
        StringWriter printed = new StringWriter();
        try (Stream<Path> files = Files.list(Path.of("target/classes/org/isoline/dsp"))) {
            Stream<String> classes = files.map(Path::toString)
                    .filter(file -> file.endsWith(".class") && !file.endsWith("package-info.class"))
                    .sorted();
            int status = ToolProvider.findFirst("javap")
                    .orElseThrow()
                    .run(
                            new PrintWriter(printed, true),
                            new PrintWriter(printed, true),
                            Stream.concat(Stream.of("-protected"), classes).toArray(String[]::new));
            assertThat(status).as(printed.toString()).isZero();
        }
        return printed.toString().replace("\r", "").replaceAll("(?m)^Compiled from.*\n", "");
    }
}
