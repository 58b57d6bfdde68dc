package org.isoline.service.security;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.SignedJWT;
import io.micronaut.context.annotation.Requires;
import io.micronaut.context.annotation.Value;
import io.micronaut.core.async.publisher.Publishers;
import io.micronaut.http.HttpRequest;
import io.micronaut.http.HttpStatus;
import io.micronaut.http.MutableHttpResponse;
import io.micronaut.http.server.exceptions.ExceptionHandler;
import io.micronaut.security.token.jwt.signature.ReactiveSignatureConfiguration;
import io.micronaut.security.token.jwt.signature.jwks.JwkValidator;
import io.micronaut.security.token.jwt.signature.jwks.JwksSignatureUtils;
import jakarta.inject.Singleton;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.text.ParseException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.isoline.service.Problem;
import org.isoline.streaming.ServiceException;
import org.reactivestreams.Publisher;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks signatures with the keys at the issuer's URL. While the issuer is away, the last keys that it gave hold. */
@Singleton
@Requires(property = IssuerKeys.URL)
final class IssuerKeys implements ReactiveSignatureConfiguration<SignedJWT> {
    static final String URL = "isoline.jwks-url";

    private static final Logger LOG = LoggerFactory.getLogger(IssuerKeys.class);
    private static final Duration TIMEOUT = Duration.ofSeconds(5);
    /** A token with an unknown key makes us ask, but no more often than this. */
    private static final Duration SHORTEST_INTERVAL = Duration.ofSeconds(1);

    private final HttpClient client = HttpClient.newHttpClient();
    private final URI url;
    private final JwkValidator validator;
    private final Duration refreshAfter;
    private volatile JWKSet keys = new JWKSet();
    private volatile boolean away;
    private CompletableFuture<Boolean> fetch = CompletableFuture.completedFuture(false);
    private long fetchedAtNanos;

    IssuerKeys(@Value("${" + URL + "}") String url, JwkValidator validator, Access access) {
        this.url = URI.create(url);
        this.validator = validator;
        this.refreshAfter = access.keysRefreshAfter();
        this.fetchedAtNanos = System.nanoTime() - refreshAfter.toNanos();
    }

    @Override
    public Publisher<Boolean> verify(SignedJWT token) {
        String keyId = token.getHeader().getKeyID();
        if (keyId == null ? !keys.isEmpty() : keys.getKeyByKeyId(keyId) != null) {
            // No request waits for this.
            var unused = fetchIfOlderThan(refreshAfter);
            return Publishers.just(isSigned(token));
        }
        return Publishers.fromCompletableFuture(
                () -> fetchIfOlderThan(SHORTEST_INTERVAL).thenApply(answered -> {
                    if (!answered) {
                        throw new Unavailable();
                    }
                    return isSigned(token);
                }));
    }

    private boolean isSigned(SignedJWT token) {
        try {
            return JwksSignatureUtils.verify(token, keys, validator);
        } catch (JOSEException e) {
            return false;
        }
    }

    /** Completes with whether the issuer gave keys when it was last asked. */
    private synchronized CompletableFuture<Boolean> fetchIfOlderThan(Duration age) {
        if (fetch.isDone() && System.nanoTime() - fetchedAtNanos >= age.toNanos()) {
            fetchedAtNanos = System.nanoTime();
            fetch = client.sendAsync(
                            java.net.http.HttpRequest.newBuilder(url)
                                    .timeout(TIMEOUT)
                                    .build(),
                            HttpResponse.BodyHandlers.ofString())
                    .orTimeout(TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                    .thenAccept(answer -> keys = keysIn(answer))
                    .handle((done, error) -> {
                        if (error != null && !away) {
                            LOG.warn(
                                    "The token issuer gives no keys, so the last {} hold: {}",
                                    keys.size(),
                                    ServiceException.rootMessage(error));
                        }
                        away = error != null;
                        return error == null;
                    });
        }
        return fetch;
    }

    private static JWKSet keysIn(HttpResponse<String> answer) {
        if (answer.statusCode() != HttpStatus.OK.getCode()) {
            throw new ServiceException("it answers " + answer.statusCode());
        }
        try {
            return JWKSet.parse(answer.body());
        } catch (ParseException e) {
            throw new CompletionException(e);
        }
    }

    /** The token may be good, but its key cannot be had. */
    static final class Unavailable extends RuntimeException {
        private static final long serialVersionUID = 1;

        Unavailable() {
            super("the token's issuer gives no keys at present; try again", null, false, false);
        }
    }

    /** Tells the caller to try again, which a 401 would not. */
    @Singleton
    @Requires(property = URL)
    static final class TryAgain implements ExceptionHandler<Unavailable, MutableHttpResponse<?>> {
        @Override
        @SuppressWarnings("rawtypes") // Micronaut's interface has the raw type.
        public MutableHttpResponse<?> handle(HttpRequest request, Unavailable error) {
            return Problem.response(HttpStatus.SERVICE_UNAVAILABLE, String.valueOf(error.getMessage()))
                    .header("Retry-After", "1");
        }
    }
}
