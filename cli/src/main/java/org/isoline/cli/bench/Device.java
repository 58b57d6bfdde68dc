package org.isoline.cli.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpRequest;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketClientProtocolHandler.ClientHandshakeStateEvent;
import java.net.URI;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.isoline.streaming.ServiceException;
import org.jspecify.annotations.Nullable;

/**
 * One bed as a device that does what the manual asks: it sends a chunk when the one before is answered, and sends it
 * again if the service is busy or the connection breaks. Everything here runs on the connections' thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Whatever fails closes the connection, and that is watched.
final class Device {
    private static final int RETRY_SECONDS = 1;
    private static final int MOST_TRIES = 20;
    private static final int LONGEST_ANSWER_BYTES = 1 << 16;

    private final Target target;
    private final int bed;
    private final String path;
    private @Nullable Channel ready;
    private long answered;
    private long due;
    private long lastIndex = -1;
    private int tries;
    private String trouble = "the connection was closed";

    /** What all devices share. */
    record Target(Bootstrap bootstrap, URI ingest, boolean webSocket, JsonChunks json, Consumer<Throwable> failures) {}

    Device(Target target, int bed, String streamId) {
        this.target = target;
        this.bed = bed;
        this.path = "/v1/streams/" + streamId + (target.webSocket ? "/socket" : "/chunks");
    }

    /** Takes the bed's next chunk. */
    void add(long index, boolean end) {
        due = index + 1;
        lastIndex = end ? index : -1;
        if (index == 0) {
            connect();
        } else if (index == answered) {
            sendNext();
        }
    }

    private void connect() {
        ChannelFuture connecting = target.bootstrap.clone().handler(handlers()).connect();
        connecting.addListener(connected -> {
            if (!connected.isSuccess()) {
                trouble = ServiceException.rootMessage(connected.cause());
                retry();
                return;
            }
            connecting.channel().closeFuture().addListener(closed -> retry());
            if (!target.webSocket) {
                use(connecting.channel());
            }
        });
    }

    private ChannelHandler handlers() {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                channel.pipeline().addLast(new HttpClientCodec(), new HttpObjectAggregator(LONGEST_ANSWER_BYTES));
                if (target.webSocket) {
                    channel.pipeline()
                            .addLast(new WebSocketClientProtocolHandler(WebSocketClientProtocolConfig.newBuilder()
                                    .webSocketUri("ws://" + target.ingest.getRawAuthority() + path)
                                    .generateOriginHeader(false)
                                    .build()));
                }
                channel.pipeline().addLast(new Answers());
            }
        };
    }

    private void use(Channel channel) {
        ready = channel;
        sendNext();
    }

    private void retry() {
        ready = null;
        if (++tries > MOST_TRIES) {
            fail(trouble);
        } else if (!target.bootstrap.config().group().isShuttingDown()) {
            target.bootstrap.config().group().schedule(this::connect, RETRY_SECONDS, TimeUnit.SECONDS);
        }
    }

    private void sendNext() {
        if (ready == null || answered == due) {
            return;
        }
        ByteBuf body = Unpooled.wrappedBuffer(target.json.of(bed, answered, answered == lastIndex));
        if (target.webSocket) {
            ready.writeAndFlush(new TextWebSocketFrame(body), ready.voidPromise());
        } else {
            FullHttpRequest request = new DefaultFullHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.POST, path, body);
            request.headers()
                    .set(HttpHeaderNames.HOST, target.ingest.getRawAuthority())
                    .set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON)
                    .setInt(HttpHeaderNames.CONTENT_LENGTH, body.readableBytes());
            ready.writeAndFlush(request, ready.voidPromise());
        }
    }

    private void fail(String why) {
        target.failures.accept(
                new ServiceException("the ingest service at " + target.ingest + " does not take the chunks: " + why));
    }

    private final class Answers extends SimpleChannelInboundHandler<Object> {
        @Override
        protected void channelRead0(ChannelHandlerContext context, Object message) {
            if (message instanceof FullHttpResponse response) {
                take(context, response.status().equals(HttpResponseStatus.ACCEPTED), response.content());
            } else if (message instanceof TextWebSocketFrame frame) {
                take(context, frame.text().contains("\"status\":202"), frame.content());
            }
        }

        private void take(ChannelHandlerContext context, boolean accepted, ByteBuf answer) {
            if (accepted) {
                tries = 0;
                answered++;
                sendNext();
                return;
            }
            trouble = answer.toString(UTF_8);
            if (!trouble.contains("retryAfterSeconds")) {
                fail(trouble);
            }
            context.close();
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event == ClientHandshakeStateEvent.HANDSHAKE_COMPLETE) {
                use(context.channel());
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
            trouble = ServiceException.rootMessage(error);
            context.close();
        }
    }
}
