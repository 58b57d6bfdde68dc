package org.isoline.cli.bench;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sends the beds' chunks to the ingest service as JSON, each bed on a connection of its own. One thread serves all. */
final class IngestTransport implements Transport {
    private final EventLoopGroup thread = new MultiThreadIoEventLoopGroup(
            1, new DefaultThreadFactory(ProcessorTime.LOAD, true), NioIoHandler.newFactory());
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    private final List<Device> devices;

    IngestTransport(URI ingest, boolean webSocket, Beds beds) {
        Bootstrap bootstrap = new Bootstrap()
                .group(thread)
                .channel(NioSocketChannel.class)
                .remoteAddress(ingest.getHost(), ingest.getPort() < 0 ? 80 : ingest.getPort());
        Device.Target target = new Device.Target(
                bootstrap, ingest, webSocket, new JsonChunks(beds), error -> failure.compareAndSet(null, error));
        devices = IntStream.range(0, beds.count())
                .mapToObj(bed -> new Device(target, bed, beds.recording(bed).streamId()))
                .toList();
    }

    @Override
    public void send(int bed, long index, boolean end) {
        thread.execute(() -> devices.get(bed).add(index, end));
    }

    @Override
    public Optional<Throwable> failure() {
        return Optional.ofNullable(failure.get());
    }

    @Override
    public void close() {
        thread.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
