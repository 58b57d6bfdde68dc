package org.isoline.streaming;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsTest {
    @Test
    void aFlagBeatsTheEnvironmentWhichBeatsTheFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("isoline.properties"),
                "threads=2\ntopics.retention-hours=5\nport=1\nkafka.sasl.mechanism=PLAIN\n");

        Settings settings = Settings.from(Map.of(
                        "ISOLINE_CONFIG",
                        file.toString(),
                        "ISOLINE_TOPICS_RETENTION_HOURS",
                        "6",
                        "ISOLINE_PORT",
                        "2",
                        "ISOLINE_KAFKA_SECURITY_PROTOCOL",
                        "SASL_SSL"))
                .with("port", 3)
                .with("threads", null);

        assertThat(settings.whole("threads", 1, 1, 9)).isEqualTo(2);
        assertThat(settings.whole("topics.retention-hours", 1, 1, 9)).isEqualTo(6);
        assertThat(settings.whole("port", 1, 1, 9)).isEqualTo(3);
        assertThat(settings.under("kafka"))
                .isEqualTo(Map.of("sasl.mechanism", "PLAIN", "security.protocol", "SASL_SSL"));
    }

    @Test
    void aBadNumberIsRefusedWithItsRange() {
        assertThatThrownBy(
                        () -> Settings.from(Map.of("ISOLINE_THREADS", "many")).whole("threads", 1, 1, 9))
                .isInstanceOf(ServiceException.class)
                .hasMessageContaining("threads cannot be 'many'; give a whole number from 1 to 9");
    }
}
