package dev.lamina.testkit.databases;

import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import dev.lamina.testkit.StandInLimitation;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.testcontainers.mongodb.MongoDBContainer;

/**
 * Provides MongoDB for tests. It uses the server in {@code LAMINA_TEST_MONGO}, a replica set in Docker with {@code
 * -Pcontainers}, or otherwise a stand-in.
 */
public final class TestMongo {
    private static final Optional<String> OWN = TestServerSupport.own("LAMINA_TEST_MONGO");
    private static final List<String> DATABASES = new CopyOnWriteArrayList<>();
    private static final String SERVER = start();

    private TestMongo() {}

    /** Returns the URL of a new, empty database. It is dropped at exit. */
    public static String newDatabase() {
        String name = TestServerSupport.newName();
        DATABASES.add(name);
        return SERVER.replaceFirst("^([^/]*//[^/?]*)[^?]*", "$1/" + name);
    }

    /** Returns what the server is known to get wrong, which is nothing unless it is mongo-java-server. */
    public static Set<StandInLimitation> flaws() {
        return OWN.isPresent() || TestServerSupport.inContainers() ? Set.of() : EnumSet.allOf(StandInLimitation.class);
    }

    private static String start() {
        if (OWN.isPresent()) {
            TestServerSupport.atExit(() -> {
                try (MongoClient client = MongoClients.create(OWN.get())) {
                    DATABASES.forEach(name -> client.getDatabase(name).drop());
                }
            });
            return OWN.get();
        }
        if (TestServerSupport.inContainers()) {
            MongoDBContainer container = new MongoDBContainer("mongo:8.0").withReplicaSet();
            container.start();
            return container.getConnectionString() + "/?directConnection=true";
        }
        MongoServer server = new MongoServer(new MemoryBackend());
        server.bind("127.0.0.1", 0);
        return "mongodb://127.0.0.1:" + server.getLocalAddress().getPort();
    }
}
