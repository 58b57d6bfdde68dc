package org.isoline.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;

/**
 * Loopback ports that stay free while a server starts or is down. They lie below those that the system hands out, and
 * each of the JVMs that run tests side by side has its own.
 */
public final class TestPorts {
    private static final int EACH = 2000;
    private static final int FIRST = 20_000 + Integer.getInteger("isoline.fork", 0) * EACH;

    private static int taken;

    private TestPorts() {}

    public static synchronized int next() {
        for (int tried = 0; ; tried++) {
            try (ServerSocket socket = new ServerSocket(FIRST + taken++ % EACH, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException inUse) {
                if (tried == EACH) {
                    throw new IllegalStateException("no port from " + FIRST + " on is free", inUse);
                }
            }
        }
    }
}
