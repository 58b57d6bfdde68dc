package org.isoline.cli.system;

import java.nio.file.Path;
import org.isoline.cli.local.EmbeddedBroker;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** For a class whose tests share a broker, each under a prefix of its own. */
abstract class OnOneBroker {
    static EmbeddedBroker broker;

    @BeforeAll
    static void startBroker(@TempDir Path folder) {
        broker = InProcess.broker(folder);
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }
}
