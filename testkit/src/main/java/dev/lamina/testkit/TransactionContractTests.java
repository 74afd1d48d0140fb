package dev.lamina.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

abstract class TransactionContractTests extends ContractTestBase {
    TransactionContractTests(StorerContract contract) {
        super(contract);
    }

    private void assumeTransactions() {
        assumeTrue(storage.hasTransactions(), "this storage says that it has no transactions");
    }

    @Test
    void workSeesItsOwnWritesAndLeavesThemBehind() {
        long seen = storage.transaction(context(), inside -> {
            things.insert(inside, List.of(item("{'id':'a'}")));
            storage.transaction(inside, joined -> things.insert(joined, List.of(item("{'id':'b'}"))));
            return things.count(inside, Filter.all());
        });

        assertThat(seen).isEqualTo(2);
        assertThat(ids()).isEqualTo("a b");
    }

    @Test
    void workThatThrowsLeavesNothingInAnyResource() {
        assumeTransactions();
        Storer others = open(storage, Resource.of("others", THING));
        List<Item> before = insert("{'id':'a','n':1}", "{'id':'b'}");

        assertThatThrownBy(() -> storage.transaction(context(), inside -> {
                    storage.transaction(inside, joined -> others.insert(joined, List.of(item("{'id':'x'}"))));
                    things.replace(inside, item("{'id':'a','n':2}"), Filter.all());
                    things.delete(inside, Query.where(Filter.equal("id", "b")));
                    return things.insert(inside, List.of(item("{'id':'a'}")));
                }))
                .isInstanceOf(DuplicateException.class);

        assertThat(things.list(context(), Query.where(Filter.all()))).isEqualTo(before);
        assertThat(ids(Query.where(filter("{n:1}")))).isEqualTo("a");
        assertThat(others.count(context(), Filter.all())).isZero();
    }

    @Test
    void othersNeverSeeHalfATransaction() {
        assumeTransactions();

        List<Long> counts = race(8, thread -> {
            long odd = 0;
            for (int i = 0; i < 20; i++) {
                String id = thread + "-" + i;
                storage.transaction(context(), inside -> {
                    things.insert(inside, List.of(item("{'id':'a" + id + "'}")));
                    return things.insert(inside, List.of(item("{'id':'b" + id + "'}")));
                });
                odd += things.count(context(), Filter.all()) % 2;
            }
            return odd;
        });

        assertThat(counts).containsOnly(0L);
    }

    @Test
    void anExclusiveHoldMakesReadThenWriteSafe() {
        assumeTransactions();
        insert("{'id':'a','n':0}");

        race(
                16,
                thread -> storage.transaction(context(), inside -> {
                    Item held = things.list(
                                    inside, Query.where(Filter.equal("id", "a")).hold(Query.Hold.EXCLUSIVE))
                            .getFirst();
                    return things.replace(
                            inside,
                            item("{'id':'a','n':" + (held.document().get("n").asLong() + 1) + "}"),
                            Filter.all());
                }));

        assertThat(ids(Query.where(filter("{n:16}")))).isEqualTo("a");
    }

    @Test
    void aHeldItemIsNotDeletedUntilTheTransactionEnds() {
        assumeTransactions();
        insert("{'id':'a'}");
        Query held = Query.where(Filter.equal("id", "a"));

        List<Failure> refusals = storage.transaction(context(), inside -> {
            assertThat(things.list(inside, held.hold(Query.Hold.EXISTENCE))).hasSize(1);
            Context hurried = Context.of(Caller.ANONYMOUS, Mode.DELETE, Deadline.after(Duration.ofMillis(200)));
            return race(
                    1,
                    thread -> catchThrowableOfType(LaminaException.class, () -> things.delete(hurried, held))
                            .failure());
        });

        assertThat(refusals).containsExactly(Failure.DEADLINE_EXCEEDED);
        assertThat(things.delete(context(), held)).isOne();
    }
}
