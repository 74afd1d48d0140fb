package dev.lamina.sql.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.SpellingHints;
import dev.lamina.error.StartException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.postgresql.PGProperty;
import org.postgresql.ssl.DefaultJavaSSLFactory;

/**
 * Parses a PostgreSQL URL. We do this ourselves, because the driver logs a URL that it cannot parse, including the
 * password.
 *
 * @param hosts the hosts, each with its port
 * @param settings the driver's settings, including the user and the password
 */
record PostgresUrl(String hosts, String database, Map<String, String> settings, int poolSize) {
    private static final String POOL_SIZE = "maxPoolSize";
    private static final String HOST = "(?:[\\w.-]+|\\[[0-9A-Fa-f:.]+])(?::[0-9]{1,5})?";
    private static final Pattern FORM = Pattern.compile("(?:jdbc:)?postgres(?:ql)?:(?://(?:([^:/?@]*)(?::([^/?]*))?@)?("
            + HOST + "(?:," + HOST + ")*)?(?:/|(?=\\?)|$))?([^/?@]*)(?:\\?(.*))?");

    /** The names that libpq has for settings of the driver. */
    private static final Map<String, String> SYNONYMS = Map.of(
            "application_name",
            "ApplicationName",
            "connect_timeout",
            "connectTimeout",
            "channel_binding",
            "channelBinding");

    private static final String SESSION_KIND = "target_session_attrs";

    /** The driver's {@code targetServerType} for each of libpq's kinds. It tells a standby by its being read-only. */
    private static final Map<String, String> SERVER_TYPES = new TreeMap<>(Map.of(
            "any",
            "any",
            "read-write",
            "primary",
            "primary",
            "primary",
            "read-only",
            "secondary",
            "standby",
            "secondary",
            "prefer-standby",
            "preferSecondary"));

    static PostgresUrl parse(String url) {
        Matcher parts = FORM.matcher(url);
        if (!parts.matches()) {
            throw wrong(
                    "it must look like postgres://user:password@host:5432/database, with any / ? or % of the password percent-encoded");
        }
        List<String> hosts = Stream.of(
                        Objects.requireNonNullElse(parts.group(3), "localhost").split(",", -1))
                .map(host -> host.matches(".*:[0-9]+") ? host : host + ":5432")
                .toList();
        if (!hosts.stream()
                .map(host -> Integer.parseInt(host.replaceFirst(".*:", "")))
                .allMatch(port -> port > 0 && port < 1 << 16)) {
            throw wrong("the port must be from 1 to 65535");
        }
        Map<String, String> settings = new HashMap<>(Map.of(
                "ApplicationName",
                "Lamina",
                "connectTimeout",
                "5",
                "loginTimeout",
                "6",
                "tcpKeepAlive",
                "true",
                "logServerErrorDetail",
                "false"));
        Optional.ofNullable(parts.group(1)).ifPresent(user -> settings.put("user", decode(user)));
        Optional.ofNullable(parts.group(2)).ifPresent(password -> settings.put("password", decode(password)));
        readSettings(Objects.requireNonNullElse(parts.group(5), ""), settings);
        translateLibpq(settings);
        String poolSize = Objects.requireNonNullElse(settings.remove(POOL_SIZE), "10");
        if (!poolSize.matches("[1-9][0-9]{0,3}")) {
            throw wrong(POOL_SIZE + " must be from 1 to 9999");
        }
        String database = parts.group(4).isEmpty() ? settings.getOrDefault("user", "postgres") : decode(parts.group(4));
        return new PostgresUrl(String.join(",", hosts), database, settings, Integer.parseInt(poolSize));
    }

    /** The driver ignores unknown settings, so a misspelt sslmode would go unnoticed without this check. */
    private static void readSettings(String query, Map<String, String> settings) {
        List<String> known = Stream.concat(
                        Stream.of(POOL_SIZE, SESSION_KIND),
                        Stream.of(PGProperty.values()).map(PGProperty::getName))
                .toList();
        for (String setting : query.split("&", -1)) {
            String[] pair = setting.split("=", 2);
            String name = SYNONYMS.getOrDefault(pair[0], pair[0]);
            if (known.contains(name)) {
                settings.put(name, pair.length == 1 ? "" : decode(pair[1]));
            } else if (!setting.isEmpty()) {
                // The name is not repeated, since it may be the rest of a password with an & in it.
                throw wrong("it has an unknown setting" + SpellingHints.hint(name, known));
            }
        }
    }

    /** Hosting providers hand out URLs for libpq, with values that the driver has under other names. */
    private static void translateLibpq(Map<String, String> settings) {
        String kind = settings.remove(SESSION_KIND);
        if (kind != null) {
            settings.put(
                    "targetServerType",
                    Optional.ofNullable(SERVER_TYPES.get(kind))
                            .orElseThrow(() -> wrong(
                                    SESSION_KIND + " must be one of " + String.join(", ", SERVER_TYPES.keySet()))));
        }
        if (settings.remove("sslrootcert", "system")) {
            // Anyone can get a certificate from a public authority, so it proves nothing unless the host is checked
            // too.
            if (!settings.computeIfAbsent("sslmode", absent -> "verify-full").equals("verify-full")) {
                throw wrong("sslrootcert=system needs sslmode=verify-full");
            }
            settings.putIfAbsent("sslfactory", DefaultJavaSSLFactory.class.getName());
        }
    }

    private static String decode(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            throw wrong("a % in it must be written %25");
        }
    }

    private static StartException wrong(String why) {
        return new StartException("the PostgreSQL URL is wrong: " + why);
    }

    String jdbc() {
        return "jdbc:postgresql://" + hosts + "/" + URLEncoder.encode(database, UTF_8);
    }

    Properties properties() {
        Properties properties = new Properties();
        properties.putAll(settings);
        return properties;
    }

    @Override
    public String toString() {
        return "PostgreSQL at " + hosts + "/" + database
                + (settings.containsKey("currentSchema") ? ", schema " + settings.get("currentSchema") : "");
    }
}
