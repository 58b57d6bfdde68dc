package org.isoline.streaming;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The configuration of a service or command. A flag beats the environment, which beats the properties file that
 * {@code ISOLINE_CONFIG} names. The key {@code topics.retention-hours} is {@code ISOLINE_TOPICS_RETENTION_HOURS} there.
 */
public final class Settings {
    private static final String PREFIX = "ISOLINE_";
    private static final Pattern SECRET_KEY = Pattern.compile(".*(password|token|secret|jaas\\.config|keystore\\.key)");
    private static final Pattern WORD_BORDER = Pattern.compile("(\\b(username|password)=|\\P{Alnum})+");

    private final Map<String, String> values;

    private Settings(Map<String, String> values) {
        this.values = values;
    }

    public static Settings fromEnvironment() {
        return from(System.getenv());
    }

    public static Settings from(Map<String, String> environment) {
        Map<String, String> values = new TreeMap<>();
        String file = environment.get(PREFIX + "CONFIG");
        if (file != null) {
            Properties properties = new Properties();
            try (Reader reader = Files.newBufferedReader(Path.of(file))) {
                properties.load(reader);
            } catch (IOException | IllegalArgumentException e) {
                throw new ServiceException(file + ": cannot be read as a properties file; check ISOLINE_CONFIG");
            }
            properties.forEach((key, value) ->
                    values.put(normal(key.toString()), value.toString().strip()));
        }
        environment.forEach((key, value) -> {
            if (key.startsWith(PREFIX)) {
                values.put(normal(key.substring(PREFIX.length())), value);
            }
        });
        return new Settings(values);
    }

    /** These settings with one replaced. A null value, such as a flag that was not given, changes nothing. */
    public Settings with(String key, @Nullable Object value) {
        if (value == null) {
            return this;
        }
        Map<String, String> changed = new TreeMap<>(values);
        changed.put(normal(key), value.toString());
        return new Settings(changed);
    }

    public Settings withDefault(String key, Object value) {
        return text(key).isPresent() ? this : with(key, value);
    }

    public Optional<String> text(String key) {
        return Optional.ofNullable(values.get(normal(key))).filter(value -> !value.isBlank());
    }

    public long whole(String key, long otherwise, long min, long max) {
        String text = text(key).orElse(Long.toString(otherwise));
        if (!text.matches("-?\\d{1,18}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
            throw new ServiceException(
                    "the setting " + key + " cannot be '" + text + "'; give a whole number from " + min + " to " + max);
        }
        return Long.parseLong(text);
    }

    /** The settings that start with {@code prefix} and a dot, without them. */
    public Map<String, String> under(String prefix) {
        String start = normal(prefix) + ".";
        Map<String, String> found = new TreeMap<>();
        values.forEach((key, value) -> {
            if (key.startsWith(start)) {
                found.put(key.substring(start.length()), value);
            }
        });
        return found;
    }

    /** A library's message with every word of a password, token or login setting blanked, as it may quote them. */
    public String withoutSecrets(String message) {
        return values.entrySet().stream()
                .filter(setting -> SECRET_KEY.matcher(setting.getKey()).matches())
                .flatMap(setting ->
                        Stream.concat(Stream.of(setting.getValue()), WORD_BORDER.splitAsStream(setting.getValue())))
                .filter(word -> word.length() > 2)
                .reduce(message, (text, word) -> text.replace(word, "***"));
    }

    private static String normal(String key) {
        return key.toLowerCase(Locale.ROOT).replace('_', '.').replace('-', '.');
    }
}
