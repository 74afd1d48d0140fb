package dev.lamina.mongo;

import com.mongodb.CreateIndexCommitQuorum;
import com.mongodb.client.model.CreateIndexOptions;
import com.mongodb.client.model.IndexModel;
import java.time.Duration;
import java.util.List;

/** Builds one index and waits for it, and says so in the log when that takes long. */
final class IndexBuild {
    private static final System.Logger LOG = System.getLogger(IndexBuild.class.getName());
    private static final Duration FIRST_NOTICE = Duration.ofSeconds(2);
    private static final Duration BETWEEN_NOTICES = Duration.ofSeconds(30);

    private IndexBuild() {}

    /** By default a replica set waits for each voting member, and so for ever while one is down. A standalone server refuses the option. */
    static void run(OpenCollection openCollection, IndexModel index, String fields, boolean takesCommitQuorum) {
        CreateIndexOptions options =
                new CreateIndexOptions().commitQuorum(takesCommitQuorum ? CreateIndexCommitQuorum.MAJORITY : null);
        String notice = "Waiting for MongoDB to build the index on " + fields + " of "
                + openCollection.layout().name()
                + (takesCommitQuorum ? ". That needs a majority of the voting members to be up and to hold data" : "");
        Thread reporter = Thread.startVirtualThread(() -> report(notice));
        try {
            openCollection.collection().createIndexes(List.of(index), options);
        } finally {
            reporter.interrupt();
        }
    }

    private static void report(String notice) {
        try {
            for (Duration pause = FIRST_NOTICE; ; pause = BETWEEN_NOTICES) {
                Thread.sleep(pause);
                LOG.log(System.Logger.Level.WARNING, notice);
            }
        } catch (InterruptedException finished) {
            Thread.currentThread().interrupt();
        }
    }
}
