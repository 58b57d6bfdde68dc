package org.isoline.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.isoline.formats.OutsideTool;
import org.isoline.simulator.Patient;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md in the unpacked archive, on free ports and with a simulated record. */
@Timeout(300)
class TutorialIT {
    @TempDir
    Path folder;

    @Test
    void itsCommandsLeadFromARecordToTheAlertsOfADevice() throws Exception {
        OutsideTool.named("curl", "curl");
        String python = OutsideTool.python("avro, confluent_kafka", "python3-avro python3-confluent-kafka");
        Path home = Files.createDirectory(folder.resolve("home"));
        OutsideTool.run(new ProcessBuilder(
                "sh", "-c", "tar -xzf target/isoline-*.tar.gz --strip-components 1 -C \"$0\"", home.toString()));
        SimulatedFiles.record(folder, "232", new Patient(1), 20);
        int ingest = TestPorts.next();
        int kafka = TestPorts.next();
        String commands = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(home.resolve("docs/tutorial.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining())
                .replace(
                        "https://physionet.org/files/mitdb/1.0.0/",
                        folder.toUri().toString())
                .replace("isoline up", "isoline up --monitor-port 0 --ingest-port " + ingest + " --kafka-port " + kafka)
                .replace("127.0.0.1:8081", "127.0.0.1:" + ingest)
                .replace("127.0.0.1:9092", "127.0.0.1:" + kafka)
                .replace("my_device.py 2", "my_device.py 100")
                .replace("python3 ", python + " ");
        ProcessBuilder shell = new ProcessBuilder(
                        "timeout", "170", "bash", "-ec", "trap 'kill $(jobs -p) 2>&- || true' EXIT\n" + commands)
                .directory(home.toFile());
        shell.environment().put("no_proxy", "127.0.0.1");
        shell.environment().put("XDG_CACHE_HOME", folder.resolve("cache").toString());

        String printed = OutsideTool.run(shell);

        assertThat(home.resolve("CHANGELOG.md")).isNotEmptyFile();
        assertThat(home.resolve("out/232/report.html")).isNotEmptyFile();
        // The device slows from 20.4 to 50.4 s, and the alert clears 10 s after the rate is back.
        assertThat(printed).containsPattern("(?s)BRADYCARDIA raised at 2[4-9] s.*BRADYCARDIA cleared at 6[1-9] s");
        assertThat(home.resolve("out/my-bed/alerts.csv")).content().contains("BRADYCARDIA");
    }
}
