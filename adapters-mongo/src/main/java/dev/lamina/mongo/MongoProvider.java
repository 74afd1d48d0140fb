package dev.lamina.mongo;

import com.mongodb.ConnectionString;
import com.mongodb.MongoClientSettings;
import com.mongodb.MongoCompressor;
import com.mongodb.MongoException;
import com.mongodb.ReadPreference;
import com.mongodb.WriteConcern;
import dev.lamina.error.SpellingHints;
import dev.lamina.error.StartException;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.Texts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Opens {@code mongodb://} and {@code mongodb+srv://}. The URL's options are the driver's. */
public final class MongoProvider implements StorageProvider {
    private static final int CONNECTING_SECONDS = 4;

    /** The driver only logs an option that it does not know, and a misspelt tls would go unnoticed. */
    private static final List<String> OPTIONS = List.of("""
            appName authMechanism authMechanismProperties authSource compressors connectTimeoutMS directConnection
            heartbeatFrequencyMS journal loadBalanced localThresholdMS maxConnecting maxIdleTimeMS maxLifeTimeMS
            maxPoolSize minPoolSize proxyHost proxyPassword proxyPort proxyUsername readConcernLevel readPreference replicaSet
            retryReads retryWrites serverMonitoringMode serverSelectionTimeoutMS srvMaxHosts srvServiceName ssl tls
            tlsAllowInvalidHostnames tlsInsecure uuidRepresentation w wTimeoutMS zlibCompressionLevel""".split("\\s+", -1));

    /** The driver needs a library for each of these compressors, and would fail without it at the first large message. */
    private static final Map<String, String> COMPRESSOR_CLASSES =
            Map.of("zstd", "com.github.luben.zstd.Zstd", "snappy", "org.xerial.snappy.Snappy");

    private static final System.Logger LOG = System.getLogger(MongoProvider.class.getName());

    public MongoProvider() {}

    @Override
    public List<String> schemes() {
        return List.of("mongodb://", "mongodb+srv://");
    }

    @Override
    public Storage open(String url) {
        return open(url, UnaryOperator.identity());
    }

    static MongoStorage open(String url, UnaryOperator<MongoClientSettings.Builder> adjust) {
        Address address = address(url);
        return new MongoStorage(adjust.apply(address.settings()).build(), address.database(), address.description());
    }

    @Override
    public IntrospectionResult survey(String url) {
        Address address = address(url);
        return MongoIntrospection.of(address.settings().build(), address.database(), address.description());
    }

    /** Holds a parsed URL. */
    record Address(MongoClientSettings.Builder settings, String database, String description) {}

    static Address address(String url) {
        ConnectionString parsed = parse(url);
        String database = parsed.getDatabase();
        if (database == null) {
            throw wrong("it needs a database, as in mongodb://host/shop");
        }
        MongoClientSettings.Builder settings = MongoClientSettings.builder()
                .applicationName("Lamina")
                .applyToClusterSettings(cluster -> cluster.serverSelectionTimeout(CONNECTING_SECONDS, TimeUnit.SECONDS))
                .applyToSocketSettings(socket -> socket.connectTimeout(CONNECTING_SECONDS, TimeUnit.SECONDS))
                .applyConnectionString(parsed)
                .compressorList(parsed.getCompressorList().stream()
                        .filter(MongoProvider::isAvailable)
                        .toList())
                .readPreference(ReadPreference.primary());
        if (parsed.getReadPreference() != null && !parsed.getReadPreference().equals(ReadPreference.primary())) {
            throw wrong("readPreference must be primary, since a secondary may not have the latest write yet");
        }
        if (database.equals("local")) {
            // MongoDB supports retryable writes only on replica sets and sharded clusters.
            settings.retryWrites(false);
        }
        if (parsed.getWriteConcern() != null && !parsed.getWriteConcern().isAcknowledged()) {
            throw wrong("w=0 is not supported, because writes would not be acknowledged");
        }
        // By default, a standalone server acknowledges a write before its journal is on disk.
        WriteConcern asked = Objects.requireNonNullElse(parsed.getWriteConcern(), WriteConcern.MAJORITY);
        WriteConcern wide = asked.getWObject() == null ? asked.withW("majority") : asked;
        settings.writeConcern(wide.getJournal() == null ? wide.withJournal(true) : wide);
        return new Address(settings, database, "MongoDB at " + String.join(",", parsed.getHosts()) + "/" + database);
    }

    private static boolean isAvailable(MongoCompressor compressor) {
        String needed = COMPRESSOR_CLASSES.get(compressor.getName());
        try {
            if (needed != null) {
                Class.forName(needed, false, MongoCompressor.class.getClassLoader());
            }
            return true;
        } catch (ClassNotFoundException missing) {
            LOG.log(
                    System.Logger.Level.WARNING,
                    "The compressor {0} is not used, since its library is not on the class path. compressors=zlib needs none",
                    compressor.getName());
            return false;
        }
    }

    /** The driver's messages repeat parts of the URL, which may be parts of the password. */
    private static ConnectionString parse(String url) {
        if (!url.matches("[^/]*//([^/?@]*@)?[^/?@]+(/[^/?@]*)?(\\?[^@]*)?")) {
            throw wrong(
                    "it must look like mongodb://user:password@host:27017/database, with any / ? @ : or % of the password percent-encoded");
        }
        for (String option :
                url.contains("?") ? url.substring(url.indexOf('?') + 1).split("[&;]", -1) : new String[0]) {
            String name = option.split("=", 2)[0];
            if (!option.isEmpty() && OPTIONS.stream().noneMatch(name::equalsIgnoreCase)) {
                throw wrong(
                        "the option " + Texts.quote(name) + " is not supported" + SpellingHints.hint(name, OPTIONS));
            }
        }
        try {
            return new ConnectionString(url);
        } catch (IllegalArgumentException | MongoException refused) {
            String message = String.valueOf(refused.getMessage());
            throw wrong(
                    message.matches("(?is).*(decode|password|user).*")
                            ? "any : or % of the user or the password must be percent-encoded"
                            : message);
        }
    }

    private static StartException wrong(String why) {
        return new StartException("the MongoDB URL is wrong: " + why);
    }
}
