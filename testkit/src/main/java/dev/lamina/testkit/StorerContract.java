package dev.lamina.testkit;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import java.util.Set;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/**
 * Tests a store against the contract of {@link Storer} and {@link Storage}. A store's test class extends this and says
 * where to connect.
 */
public abstract class StorerContract {
    protected StorerContract() {}

    /** Returns the URL of a new, empty database. Each test asks for its own. */
    protected abstract String newDatabase();

    /** Tells whether opening a URL again gives the same data. */
    protected abstract boolean isDurable();

    /** Returns what the server is known to get wrong, if it is a stand-in for the real one. */
    @Internal
    protected Set<StandInLimitation> flaws() {
        return Set.of();
    }

    /** Tells whether the store must run aggregations itself. Otherwise it may decline them, and Lamina reads the items. */
    @Internal
    protected boolean aggregates() {
        return false;
    }

    @Nested
    class Writes extends WriteContractTests {
        Writes() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Filters extends FilterContractTests {
        Filters() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Windows extends PagingContractTests {
        Windows() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Words extends WordContractTests {
        Words() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Aggregates extends AggregateContractTests {
        Aggregates() {
            super(StorerContract.this);
        }
    }

    @Nested
    class RandomAggregates extends RandomAggregateTests {
        RandomAggregates() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Transactions extends TransactionContractTests {
        Transactions() {
            super(StorerContract.this);
        }
    }

    @Nested
    class Starts extends StartContractTests {
        Starts() {
            super(StorerContract.this);
        }
    }

    /** The system properties {@code lamina.queries} and {@code lamina.seed} make it longer, or different. */
    @Test
    void randomCallsAgreeWithAPlainEvaluator() {
        int queries = Integer.getInteger("lamina.queries", 2_000);
        Long seed = Long.getLong("lamina.seed");
        if (seed == null) {
            DifferentialCheck.run(this, 1, queries / 2);
            DifferentialCheck.run(this, -queries, queries / 2);
        } else {
            DifferentialCheck.run(this, seed, queries);
        }
    }

    /**
     * Filters, sorts and embeds through relations, on one graph for each 500 of {@code lamina.queries}. Every second graph
     * has middleware, beneath which a store gets no join.
     */
    @Test
    void randomRelationsAgreeWithEmbedding() {
        long seed = Long.getLong("lamina.seed", 1);
        for (int i = 0; i < Integer.getInteger("lamina.queries", 2_000) / 500; i++) {
            Api.Builder builder = Api.builder().storage(newDatabase());
            RelationCheck.run(i % 2 == 0 ? builder : builder.use(next -> next), resource -> resource, seed + i, 75);
        }
    }

    /** Runs the random calls of one seed, to keep a seed that once found a fault as a regression test. */
    protected final void agreesUnderSeed(long seed) {
        DifferentialCheck.run(this, seed, 1);
    }
}
