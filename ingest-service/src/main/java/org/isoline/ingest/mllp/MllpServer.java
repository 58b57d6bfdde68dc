package org.isoline.ingest.mllp;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;
import org.isoline.streaming.ServiceException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Listens for MLLP. Each connection has a thread, which answers one message before it reads the next. */
public final class MllpServer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MllpServer.class);
    private static final int START = 0x0B;
    private static final int END = 0x1C;
    /** For a handshake or a message from its start, and for the sender to take an answer. */
    private static final Duration TRANSFER_TIMEOUT = Duration.ofSeconds(30);

    private static final Duration IDLE_TIMEOUT = Duration.ofMinutes(10);
    private static final Duration RETRY = Duration.ofMillis(200);

    private final MllpSettings settings;
    private final Handler handler;
    private final ServerSocket listener;
    /** Each with the time at which it is closed, unless it gets on before. */
    private final Map<Socket, Long> deadlines = new ConcurrentHashMap<>();

    private final ScheduledExecutorService watchdog =
            Executors.newSingleThreadScheduledExecutor(work -> daemon(work, "isoline-mllp-watchdog"));

    /** Answers a message. Both are bytes as Latin-1, so any character set passes. */
    @FunctionalInterface
    public interface Handler {
        /** {@code whole} is false for the start of a message that is too long. */
        String answer(String client, String message, boolean whole);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The watchdog runs until it is shut down.
    public MllpServer(MllpSettings settings, Handler handler) {
        this.settings = settings;
        this.handler = handler;
        try {
            listener = settings.tls().isPresent()
                    ? settings.tls().get().getServerSocketFactory().createServerSocket()
                    : new ServerSocket();
            if (listener instanceof SSLServerSocket secured) {
                secured.setNeedClientAuth(true);
            }
            listener.setReuseAddress(true);
            listener.bind(settings.address(), settings.maxConnections());
        } catch (IOException e) {
            throw new ServiceException("cannot listen on port "
                    + settings.address().getPort() + " of " + settings.address().getHostString() + " (" + e.getMessage()
                    + "); free it, or choose another with --mllp-port");
        }
        watchdog.scheduleWithFixedDelay(this::closeOverdue, 1, 1, TimeUnit.SECONDS);
        daemon(this::accept, "isoline-mllp").start();
        LOG.info("MLLP listens on {}:{}", settings.address().getHostString(), port());
    }

    public int port() {
        return listener.getLocalPort();
    }

    private static Thread daemon(Runnable work, String name) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        return thread;
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                if (deadlines.size() < settings.maxConnections()) {
                    allow(socket, TRANSFER_TIMEOUT);
                    daemon(() -> serve(socket), "isoline-mllp-connection").start();
                } else {
                    LOG.warn(
                            "An MLLP connection is refused, as {} are open; raise mllp.max-connections",
                            deadlines.size());
                    drop(socket);
                }
            } catch (IOException closedOrOutOfFiles) {
                LockSupport.parkNanos(RETRY.toNanos());
            }
        }
    }

    private void allow(Socket socket, Duration time) {
        deadlines.put(socket, System.nanoTime() + time.toNanos());
    }

    private void closeOverdue() {
        deadlines.forEach((socket, deadline) -> {
            if (System.nanoTime() - deadline > 0) {
                drop(socket);
            }
        });
    }

    private void serve(Socket socket) {
        try (socket) {
            socket.setTcpNoDelay(true);
            String client = socket instanceof SSLSocket secured
                    ? "certificate " + secured.getSession().getPeerPrincipal().getName()
                    : "address " + socket.getInetAddress().getHostAddress();
            InputStream in = new BufferedInputStream(socket.getInputStream());
            while (!listener.isClosed() && awaitStart(socket, in)) {
                allow(socket, TRANSFER_TIMEOUT);
                StringBuilder message = new StringBuilder();
                boolean whole = read(in, message);
                allow(socket, IDLE_TIMEOUT);
                String answer = handler.answer(client, message.toString(), whole);
                allow(socket, TRANSFER_TIMEOUT);
                socket.getOutputStream()
                        .write(((char) START + answer + (char) END + '\r').getBytes(StandardCharsets.ISO_8859_1));
            }
        } catch (IOException e) {
            LOG.info(
                    "The MLLP connection from {} ends: {}",
                    socket.getInetAddress().getHostAddress(),
                    e.getMessage());
        } finally {
            deadlines.remove(socket);
        }
    }

    /** Anything but white space between messages ends the connection, so that a web page cannot post one in a request's body. */
    private boolean awaitStart(Socket socket, InputStream in) throws IOException {
        allow(socket, IDLE_TIMEOUT);
        int next = in.read();
        while (next == '\r' || next == '\n' || next == ' ' || next == 0) {
            next = in.read();
        }
        if (next >= 0 && next != START) {
            throw new IOException("it sent something that is not MLLP");
        }
        return next == START;
    }

    /** Returns whether the message fits the limit. */
    private boolean read(InputStream in, StringBuilder message) throws IOException {
        boolean whole = true;
        for (int next = in.read(); next != END; next = in.read()) {
            if (next < 0) {
                throw new EOFException("it stopped within a message");
            }
            if (next == START) {
                // The sender has given up the message before, and starts again.
                message.setLength(0);
                whole = true;
            } else if (message.length() < settings.maxMessageBytes()) {
                message.append((char) next);
            } else {
                whole = false;
            }
        }
        return whole;
    }

    private static void drop(Socket socket) {
        try {
            // Without this, closing TLS would wait for a sender that does not read.
            socket.setSoLinger(true, 0);
            socket.close();
        } catch (IOException e) {
            LOG.debug("An MLLP connection was closed already", e);
        }
    }

    @Override
    public void close() {
        watchdog.shutdownNow();
        try {
            listener.close();
        } catch (IOException e) {
            LOG.debug("The MLLP port was closed already", e);
        }
        deadlines.keySet().forEach(MllpServer::drop);
    }
}
