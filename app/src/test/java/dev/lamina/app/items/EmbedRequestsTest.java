package dev.lamina.app.items;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.call.Options;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.Query;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Types;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.ForwardingStorer;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Looks at the query that a list with embeds gives to its store. */
class EmbedRequestsTest {
    private static final ObjectType ITEM =
            Types.object().field("id", Types.string()).field("owner", Types.string());

    private final List<Query> asked = new ArrayList<>();

    private final String url = TestPostgres.newDatabase();
    private final Storage storage = new Recording(StorageProvider.of(url).open(url), asked::add);

    @AfterEach
    void close() {
        storage.close();
    }

    private Api open(Limits limits, AccessRule rule) {
        return Api.builder()
                .storage(storage)
                .limits(limits)
                .resource(
                        Resource.of("makers", ITEM.field("city", Types.string().filterable()))
                                .access(AccessRule.anyone()))
                .resource(Resource.of(
                                "items",
                                ITEM.field("maker", Types.reference("makers").inverse("items")))
                        .access(rule))
                .open();
    }

    @Test
    void theBoundOnEmbeddedRowsHoldsWhateverTheLimitOfAnAnswerIs() {
        try (Api api = open(Limits.DEFAULT.with(Limit.ANSWER_ITEMS, 500), AccessRule.anyone())) {
            api.resource("makers").list(Options.options().limit(400).fields("items(limit:250){id}"));

            assertThat(asked.getLast().embeds().orElseThrow().mostItems()).isEqualTo(400 * 250);
        }
    }

    @Test
    void aFewRelatedIdsAreLoadedFirstAsForAnyPageThatIsNotBatched() {
        try (Api api = open(Limits.DEFAULT, AccessRule.anyone().where("{maker.city: \"Oslo\"}"))) {
            api.resource("makers").as(Caller.SYSTEM).create(ObjectValue.of("id", "m", "city", "Oslo"));

            api.resource("items").list(Options.options().fields("maker{id}"));

            assertThat(asked.getLast().embeds()).isPresent();
            assertThat(asked.getLast().filter()).isEqualTo(Filter.equal("maker", "m"));
        }
    }

    private record Recording(Storage real, Consumer<Query> listener) implements Storage {
        @Override
        public Storer open(Layout layout) {
            return new ForwardingStorer(real.open(layout)) {
                @Override
                public void find(Context context, Query query, Consumer<Item> consumer) {
                    listener.accept(query);
                    super.find(context, query, consumer);
                }
            };
        }

        @Override
        public boolean loadsEmbeds() {
            return real.loadsEmbeds();
        }

        @Override
        public JoinSupport joinSupport(Layout from, Join join) {
            return real.joinSupport(from, join);
        }

        @Override
        public boolean prefersJoin(Layout from, Query query) {
            return real.prefersJoin(from, query);
        }

        @Override
        public Set<String> flags(Layout layout) {
            return real.flags(layout);
        }

        @Override
        public boolean addFlag(Layout layout, String flag) {
            return real.addFlag(layout, flag);
        }

        @Override
        public String describe() {
            return real.describe();
        }

        @Override
        public boolean hasTransactions() {
            return real.hasTransactions();
        }

        @Override
        public <T> T transaction(Context context, Function<Context, T> work) {
            return real.transaction(context, work);
        }

        @Override
        public void ping(Deadline deadline) {
            real.ping(deadline);
        }

        @Override
        public void close() {
            real.close();
        }
    }
}
