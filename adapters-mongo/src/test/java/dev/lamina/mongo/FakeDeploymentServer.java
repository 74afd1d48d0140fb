package dev.lamina.mongo;

import com.mongodb.event.CommandListener;
import com.mongodb.event.CommandStartedEvent;
import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.ServerVersion;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import de.bwaldvogel.mongo.bson.Document;
import dev.lamina.storage.Storage;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.bson.BsonDocument;

/** The stand-in, posing as a replica set. It keeps each command that it is sent, and answers as it is told to. */
final class FakeDeploymentServer implements AutoCloseable {
    final List<BsonDocument> sent = new CopyOnWriteArrayList<>();

    /** By command, each for one use. */
    final Map<String, Document> nextAnswers = new ConcurrentHashMap<>();

    /** Is asked about each command by its name. Null leaves the answer to the stand-in. */
    volatile Function<String, Document> script = command -> null;

    /** It is read when a client connects. 9 is that of MongoDB 4.4, and 13 that of 5.0. */
    volatile int wireVersion = 9;

    private final MongoServer server;
    private final List<Storage> opened = new ArrayList<>();

    FakeDeploymentServer() {
        server = new MongoServer(
                new MemoryBackend() {
                    @Override
                    public Document handleCommand(Channel channel, String database, String command, Document query) {
                        Document scripted =
                                nextAnswers.containsKey(command) ? nextAnswers.remove(command) : script.apply(command);
                        if (scripted != null || command.endsWith("Transaction") || command.equals("endSessions")) {
                            return scripted != null ? scripted : new Document("ok", 1);
                        }
                        // The stand-in keeps no collections in admin.
                        boolean isOnData = database.equals("admin") && command.matches("find|insert");
                        Document answer = super.handleCommand(channel, isOnData ? "shop" : database, command, query);
                        return command.equalsIgnoreCase("isMaster")
                                ? answer.append("setName", "posing")
                                        .append("logicalSessionTimeoutMinutes", 30)
                                        .append("maxWireVersion", wireVersion)
                                : answer;
                    }
                }.version(ServerVersion.MONGO_5_0));
        server.bind("127.0.0.1", 0);
    }

    String url(String database) {
        return "mongodb://127.0.0.1:" + server.getLocalAddress().getPort() + "/" + database
                + "?directConnection=true&w=majority";
    }

    Storage open(String url) {
        CommandListener listener = new CommandListener() {
            @Override
            public void commandStarted(CommandStartedEvent event) {
                sent.add(event.getCommand().clone());
            }
        };
        opened.add(MongoProvider.open(url, settings -> settings.addCommandListener(listener)));
        return opened.getLast();
    }

    /** A star marks those inside a transaction. */
    List<String> names() {
        return sent.stream()
                .map(command -> command.getFirstKey() + (command.containsKey("autocommit") ? "*" : ""))
                .toList();
    }

    static Document failure(int code, String label) {
        return new Document("ok", 0)
                .append("code", code)
                .append("errmsg", "scripted")
                .append("errorLabels", List.of(label));
    }

    @Override
    public void close() {
        opened.forEach(Storage::close);
        server.shutdownNow();
    }
}
