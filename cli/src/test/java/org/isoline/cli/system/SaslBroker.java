package org.isoline.cli.system;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.isoline.cli.TestPorts;
import org.isoline.cli.local.EmbeddedBroker;

/** An embedded broker that asks for a name and a password. */
final class SaslBroker {
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"%s\" password=\"%s\"";

    private SaslBroker() {}

    static String login(String user, String password) {
        return LOGIN.formatted(user, password) + ";";
    }

    /** All users have this password, and the first is the broker's own. */
    static EmbeddedBroker start(Path folder, List<String> users, String password, Map<String, String> more) {
        int port = TestPorts.next();
        String controller = "127.0.0.1:" + TestPorts.next();
        Map<String, String> properties = new HashMap<>(more);
        properties.put("listeners", "SASL_PLAINTEXT://127.0.0.1:" + port + ",CONTROLLER://" + controller);
        properties.put("controller.quorum.voters", "1@" + controller);
        properties.put("listener.security.protocol.map", "CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT");
        properties.put("inter.broker.listener.name", "SASL_PLAINTEXT");
        properties.put("sasl.enabled.mechanisms", "PLAIN");
        properties.put("sasl.mechanism.inter.broker.protocol", "PLAIN");
        properties.put(
                "listener.name.sasl_plaintext.plain.sasl.jaas.config",
                users.stream()
                        .map(user -> " user_" + user + "=\"" + password + "\"")
                        .collect(Collectors.joining("", LOGIN.formatted(users.get(0), password), ";")));
        return new EmbeddedBroker(folder, port, properties);
    }
}
