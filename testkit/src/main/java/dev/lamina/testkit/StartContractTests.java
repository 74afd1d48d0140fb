package dev.lamina.testkit;

import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.error.StartException;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.Resource;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

abstract class StartContractTests extends ContractTestBase {
    StartContractTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void anOpenStorageAnswersAndDescribesItself() {
        assertThatCode(() -> storage.ping(context().deadline())).doesNotThrowAnyException();
        assertThat(storage.describe()).isNotBlank();
    }

    @Test
    void itemsOutliveTheirStorage() {
        assumeTrue(contract.isDurable(), "this store keeps nothing past its close");
        List<Item> items = insert("{'id':'a','t':'2024-01-01T00:00:00.000Z'}");
        storage.close();

        try (Storage again = StorageProvider.of(url).open(url)) {
            assertThat(open(again, THINGS).list(context(), Query.where(Filter.all())))
                    .isEqualTo(items);
        }
    }

    @Test
    void severalServersMayStartAtOnce() {
        assumeTrue(contract.isDurable(), "no two servers share this store");
        String shared = contract.newDatabase();

        List<Integer> stored = race(4, server -> {
            try (Storage own = StorageProvider.of(shared).open(shared)) {
                return open(own, THINGS)
                        .insert(context(), List.of(item("{'id':'" + server + "','code':'" + server + "'}")))
                        .size();
            }
        });

        assertThat(stored).containsExactly(1, 1, 1, 1);
    }

    @Test
    void aNewIndexCoversTheItemsThatAreThere() {
        insert("{'id':'a','later':2}", "{'id':'b','later':1}");

        Storer changed = open(
                storage,
                Resource.of("things", THING.field("later", integer().sortable().unique())));

        assertThat(changed.list(context(), sorted("later")))
                .extracting(item -> item.id().asString())
                .containsExactly("b", "a");
        assertThatThrownBy(() -> changed.insert(context(), List.of(item("{'id':'c','later':1}"))))
                .isInstanceOf(DuplicateException.class);
    }

    @Test
    void aNewUniqueFieldOverDuplicatesStopsTheStartAndDropsNothing() {
        insert("{'id':'a','s':'same'}", "{'id':'b','s':'same'}");

        assertThatThrownBy(() -> open(storage, Resource.of("things", THING.field("s", string().unique()))))
                .isInstanceOf(StartException.class)
                .hasMessageContaining("cannot make s of things unique");

        insert("{'id':'c','s':'same'}");
        assertThat(ids()).isEqualTo("a b c");
    }

    @Test
    void resourcesWithAwkwardNamesKeepApart() {
        String longName = "n".repeat(70);
        List<Storer> storers = Stream.of(
                        "select", "sqlite_master", "pg_class", "system", "a-b", "a_b", longName + "1", longName + "2")
                .map(name -> open(
                        storage,
                        Resource.of(name, object().field("id", string()).field("order by", string().sortable()))))
                .toList();

        storers.forEach(storer -> storer.insert(context(), List.of(item("{'id':'a'}"))));

        assertThat(storers)
                .allSatisfy(storer ->
                        assertThat(storer.list(context(), sorted("order by"))).hasSize(1));
    }
}
