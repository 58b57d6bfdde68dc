package org.isoline.service;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import org.isoline.streaming.ServiceException;

/** Looks at ports before a server does, whose own complaint would be long and come late. */
public final class Ports {
    private Ports() {}

    /** Refuses a port that cannot be listened on, and names the flag that sets it. */
    public static void checkFree(String host, int port, String flag) {
        try {
            bind(host, port);
        } catch (IOException | IllegalArgumentException e) {
            throw new ServiceException("cannot listen on port " + port + " of " + host + " (" + e.getMessage()
                    + "); free it, or choose another with " + flag);
        }
    }

    /** A loopback port that is free now. */
    public static int free() {
        try {
            return bind("127.0.0.1", 0);
        } catch (IOException e) {
            throw new ServiceException("cannot listen on loopback", e);
        }
    }

    private static int bind(String host, int port) throws IOException {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(new InetSocketAddress(host, port));
            return socket.getLocalPort();
        }
    }
}
