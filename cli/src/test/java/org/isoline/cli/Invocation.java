package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** A command, run in this JVM as the launcher would run it. */
public record Invocation(int status, String out, String err) {
    public static Invocation of(Object... args) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Isoline.commandLine()
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Arrays.stream(args).map(Object::toString).toArray(String[]::new));
        return new Invocation(status, out.toString(), err.toString());
    }

    public Invocation succeeds() {
        assertThat(status).as(err).isZero();
        return this;
    }

    public void failsInOneLine(int expectedStatus, String... parts) {
        assertThat(err).hasLineCount(1).startsWith("isoline: ").contains(parts).doesNotContain("Exception");
        assertThat(status).isEqualTo(expectedStatus);
        assertThat(out).isEmpty();
    }
}
