package org.isoline.ingest;

import static java.util.Objects.requireNonNull;

import io.micronaut.context.annotation.Requires;
import io.micronaut.context.event.BeanCreatedEvent;
import io.micronaut.context.event.BeanCreatedEventListener;
import io.micronaut.http.netty.channel.ChannelPipelineCustomizer;
import io.micronaut.http.server.netty.NettyServerCustomizer;
import io.netty.channel.Channel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.extensions.WebSocketServerExtensionHandler;
import jakarta.inject.Singleton;
import org.isoline.service.Service;
import org.jspecify.annotations.Nullable;

/** Micronaut bounds a WebSocket's frames, but neither a message of many frames nor what a compressed one inflates to. */
@Singleton
@Requires(property = Service.NAME, value = IngestService.NAME)
final class WholeMessages implements BeanCreatedEventListener<NettyServerCustomizer.Registry> {
    @Override
    public NettyServerCustomizer.Registry onCreated(BeanCreatedEvent<NettyServerCustomizer.Registry> event) {
        event.getBean().register(new Customizer(null));
        return event.getBean();
    }

    private record Customizer(@Nullable Channel channel) implements NettyServerCustomizer {
        @Override
        public NettyServerCustomizer specializeForChannel(Channel own, ChannelRole role) {
            return new Customizer(own);
        }

        @Override
        public void onStreamPipelineBuilt() {
            ChannelPipeline pipeline = requireNonNull(channel).pipeline();
            if (pipeline.get(WebSocketServerExtensionHandler.class) != null) {
                pipeline.remove(WebSocketServerExtensionHandler.class);
            }
            if (pipeline.get(ChannelPipelineCustomizer.HANDLER_MICRONAUT_INBOUND) != null) {
                pipeline.addBefore(
                        ChannelPipelineCustomizer.HANDLER_MICRONAUT_INBOUND,
                        "whole-messages",
                        new WebSocketFrameAggregator(ChunkSocket.MAX_MESSAGE_BYTES));
            }
        }
    }
}
