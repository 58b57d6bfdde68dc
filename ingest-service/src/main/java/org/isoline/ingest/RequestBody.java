package org.isoline.ingest;

import static java.util.Objects.requireNonNull;

import io.micronaut.http.ServerHttpRequest;
import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscriber;
import org.reactivestreams.Subscription;

/** Gathers a request's body, and charges each piece to the backlog as it arrives, so that many slow uploads are bounded. */
final class RequestBody implements Subscriber<byte[]> {
    private final CompletableFuture<byte[]> whole = new CompletableFuture<>();
    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final int limit;
    private final Backlog.Share share;
    private @Nullable Subscription subscription;

    private RequestBody(int limit, Backlog.Share share) {
        this.limit = limit;
        this.share = share;
    }

    /** Fails with a {@link Refusal}. */
    static CompletableFuture<byte[]> read(ServerHttpRequest<?> request, int limit, Backlog.Share share) {
        if (request.getContentLength() > limit) {
            return CompletableFuture.failedFuture(Refusal.tooLarge(limit));
        }
        RequestBody body = new RequestBody(limit, share);
        request.byteBody().toByteArrayPublisher().subscribe(body);
        return body.whole;
    }

    @Override
    public void onSubscribe(Subscription given) {
        subscription = given;
        given.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(byte[] piece) {
        try {
            if (piece.length > limit - bytes.size()) {
                throw Refusal.tooLarge(limit);
            }
            share.grow(piece.length);
            bytes.writeBytes(piece);
        } catch (Refusal refusal) {
            whole.completeExceptionally(refusal);
            requireNonNull(subscription).cancel();
        }
    }

    @Override
    public void onError(Throwable error) {
        whole.completeExceptionally(Refusal.undecodable("the body broke off; send the chunk again"));
    }

    @Override
    public void onComplete() {
        whole.complete(bytes.toByteArray());
    }
}
