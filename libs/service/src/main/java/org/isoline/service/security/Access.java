package org.isoline.service.security;

import io.micronaut.security.authentication.Authentication;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.isoline.streaming.ServiceException;
import org.isoline.streaming.Settings;

/** The security settings of a service, checked before it listens. */
public final class Access {
    private static final int SHORTEST_TOKEN = 16;
    private static final Pattern TOKEN_KEY = Pattern.compile("(writer|reader|operator|scraper)\\.(.+)\\.token");
    private static final Pattern KNOWN_KEY =
            Pattern.compile(TOKEN_KEY + "|writer\\..+\\.streams|jwt\\.(jwks|issuer|audience|refresh\\.seconds)");

    private final Settings settings;
    private final List<Holder> holders = new ArrayList<>();
    private final boolean loopback;
    private final Duration keysRefreshAfter;

    private record Holder(String name, String token, Grant grant) {}

    /** Throws {@link ServiceException} if the settings are incomplete, or would open the service to strangers. */
    public Access(Settings settings) {
        this.settings = settings;
        settings.under("auth").forEach(this::read);
        if (jwks().isPresent()
                || settings.text("auth.jwt.issuer").isPresent()
                || settings.text("auth.jwt.audience").isPresent()) {
            Stream.of("auth.jwt.jwks", "auth.jwt.issuer", "auth.jwt.audience").forEach(this::required);
        }
        keysRefreshAfter = Duration.ofSeconds(settings.whole("auth.jwt.refresh-seconds", 60, 1, 86_400));
        try {
            loopback = InetAddress.getByName(host()).isLoopbackAddress();
        } catch (UnknownHostException e) {
            throw new ServiceException("the host '" + host() + "' is unknown; give --host an address of this machine");
        }
        if (!loopback
                && !guarded()
                && !settings.text("allow-anonymous").orElse("").equals("true")) {
            throw new ServiceException(
                    "on " + host()
                            + " anyone could read or send ECG; configure credentials (auth.*), or give --allow-anonymous if that is meant");
        }
    }

    /** The address to listen on. */
    public String host() {
        return settings.text("host").orElse("127.0.0.1");
    }

    /** Micronaut's properties for the server's address, its TLS and its security. */
    public Map<String, Object> properties(int port) {
        Map<String, Object> properties = new HashMap<>(Map.of(
                "micronaut.server.host",
                host(),
                "micronaut.server.port",
                port,
                "micronaut.security.enabled",
                guarded(),
                "micronaut.security.basic-auth.enabled",
                false,
                "micronaut.security.redirect.enabled",
                false,
                "micronaut.security.token.cookie.enabled",
                false,
                // Without a key to check against, Micronaut would take unsigned tokens.
                "micronaut.security.token.jwt.enabled",
                jwks().isPresent()));
        jwks().ifPresent(keys -> {
            String jwt = "micronaut.security.token.jwt.";
            if (keys.matches("https?://.*")) {
                properties.put(IssuerKeys.URL, keys);
            } else {
                properties.put(jwt + "signatures.jwks-static.site.path", "file:" + file("auth.jwt.jwks"));
            }
            properties.put(jwt + "claims-validators.issuer", required("auth.jwt.issuer"));
            properties.put(jwt + "claims-validators.audience", required("auth.jwt.audience"));
            properties.put(jwt + "claims-validators.not-before", true);
        });
        if (settings.text("tls.key-store").isPresent()) {
            properties.putAll(Map.of(
                    "micronaut.server.ssl.enabled",
                    true,
                    "micronaut.server.ssl.port",
                    port,
                    "micronaut.server.ssl.key-store.type",
                    "PKCS12",
                    "micronaut.server.ssl.key-store.path",
                    "file:" + file("tls.key-store"),
                    "micronaut.server.ssl.key-store.password",
                    required("tls.key-store-password")));
        }
        return properties;
    }

    /** Whether any credentials are configured. Without them, every route is open. */
    boolean guarded() {
        return !holders.isEmpty() || jwks().isPresent();
    }

    Duration keysRefreshAfter() {
        return keysRefreshAfter;
    }

    boolean loopback() {
        return loopback;
    }

    List<String> allowed(String key) {
        return Grant.words(settings.text(key).orElse("").toLowerCase(Locale.ROOT));
    }

    /** Who holds this static token. The time that it takes does not tell how much of a token was right. */
    Optional<Authentication> holderOf(String token) {
        byte[] given = token.getBytes(StandardCharsets.UTF_8);
        return holders.stream()
                .filter(holder -> MessageDigest.isEqual(given, holder.token.getBytes(StandardCharsets.UTF_8)))
                .findFirst()
                .map(holder -> holder.grant.as(holder.name));
    }

    private void read(String key, String value) {
        if (!KNOWN_KEY.matcher(key).matches()) {
            // A misspelt token would otherwise leave a service open.
            throw new ServiceException(
                    "unknown setting auth." + key + "; a token is auth.writer|reader|operator|scraper.NAME.token");
        }
        Matcher parts = TOKEN_KEY.matcher(key);
        if (key.endsWith(".streams")) {
            required("auth." + key.replaceFirst("streams$", "token"));
        } else if (parts.matches()) {
            if (value.length() < SHORTEST_TOKEN || holderOf(value).isPresent()) {
                throw new ServiceException("auth." + key + " must be a secret of its own, of " + SHORTEST_TOKEN
                        + " characters or more; try 'openssl rand -hex 24'");
            }
            List<String> streams = parts.group(1).equals("writer")
                    ? Grant.words(required("auth.writer." + parts.group(2) + ".streams"))
                    : List.of();
            holders.add(new Holder(
                    parts.group(2),
                    value,
                    new Grant(parts.group(1).equals("reader"), parts.group(1).equals("operator"), streams)));
        }
    }

    private Optional<String> jwks() {
        return settings.text("auth.jwt.jwks");
    }

    private String required(String key) {
        return settings.text(key)
                .orElseThrow(() ->
                        new ServiceException("the setting " + key + " is missing; the settings beside it need it"));
    }

    private Path file(String key) {
        Path file = Path.of(required(key)).toAbsolutePath();
        if (!Files.isReadable(file)) {
            throw new ServiceException(file + ": cannot be read; check the setting " + key);
        }
        return file;
    }
}
