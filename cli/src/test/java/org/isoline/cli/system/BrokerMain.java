package org.isoline.cli.system;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.isoline.cli.local.EmbeddedBroker;

/** A broker as a process of its own: its folder, its port, and then {@code key=value} properties. */
public final class BrokerMain {
    private BrokerMain() {}

    public static void main(String[] args) throws InterruptedException {
        Map<String, String> overrides = Arrays.stream(args)
                .skip(2)
                .map(arg -> arg.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
        try (EmbeddedBroker broker = new EmbeddedBroker(Path.of(args[0]), Integer.parseInt(args[1]), overrides)) {
            System.out.println("The broker is up at " + broker.bootstrap());
            new CountDownLatch(1).await();
        }
    }
}
