package dev.lamina.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

abstract class PagingContractTests extends ContractTestBase {
    PagingContractTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void stringsSortByCodePoint() {
        StandInLimitation.UTF_16_ORDER.skipIfIn(contract.flaws());
        insert(
                "{'id':'a','s':'😀'}",
                "{'id':'b','s':'\\uffff'}",
                "{'id':'c','s':'é'}",
                "{'id':'d','s':'a'}",
                "{'id':'e','s':'Z'}",
                "{'id':'f','s':''}");

        assertThat(ids(sorted("s"))).isEqualTo("f e d c b a");
        assertThat(ids(sorted("-s").filter(filter("{s:{$gt:'é'}}")))).isEqualTo("a b");
    }

    @Test
    void nullAndAbsentAreLeastAndTiesGoByIdAscending() {
        insert(
                "{'id':'a','n':1,'b':true}",
                "{'id':'b','b':false}",
                "{'id':'c','n':null}",
                "{'id':'d','n':1,'b':false}",
                "{'id':'e'}",
                "{'id':'f','n':-1}");

        assertThat(ids(sorted("n"))).isEqualTo("b c e f a d");
        assertThat(ids(sorted("-n"))).isEqualTo("a d f b c e");
        assertThat(ids(sorted("-n,b"))).isEqualTo("d a f c e b");
        assertThat(ids(sorted("-b,-id"))).isEqualTo("a d b f e c");
    }

    @Test
    void aWindowCutsTheOrderedMatches() {
        insert("{'id':'a'}", "{'id':'b'}", "{'id':'c'}", "{'id':'d'}");

        assertThat(ids(sorted("-id").offset(1).limit(2))).isEqualTo("c b");
        assertThat(ids(sorted("id").offset(3))).isEqualTo("d");
        assertThat(ids(sorted("id").limit(0))).isEmpty();
        assertThat(ids(sorted("id").offset(Long.MAX_VALUE).limit(5))).isEmpty();
    }

    @Test
    void aPositionContinuesAnyOrderFromAnyItem() {
        insert(
                "{'id':'a','n':1,'b':true}",
                "{'id':'b','b':false}",
                "{'id':'c','n':null}",
                "{'id':'d','n':1,'b':false}",
                "{'id':'e','n':2,'b':true}",
                "{'id':'f','n':1}");

        for (String sort : List.of("id", "-id", "n", "-n", "b", "-b", "n,-b", "-n,b,-id")) {
            Query query = sorted(sort);
            List<Item> all = things.list(context(), query);
            for (int i = 0; i < all.size(); i++) {
                ObjectValue last = all.get(i).document();
                Query rest = query.after(
                        query.order().stream().map(key -> key.valueIn(last)).toList());

                assertThat(things.list(context(), rest)).as(sort).isEqualTo(all.subList(i + 1, all.size()));
                assertThat(things.list(context(), rest.offset(1).limit(2)))
                        .as(sort)
                        .isEqualTo(all.stream().skip(i + 2L).limit(2).toList());
            }
        }
    }

    @Test
    void eachGroupHasAWindowOfItsOwn() {
        insert(
                "{'id':'a','s':'p','n':1}",
                "{'id':'b','s':'p','n':2}",
                "{'id':'c','s':'p','n':3}",
                "{'id':'d','s':'p','n':4}",
                "{'id':'e','s':'q','n':1}",
                "{'id':'f','s':'q','n':1}",
                "{'id':'g','s':'r','n':1}",
                "{'id':'h','s':'other','n':1}",
                "{'id':'i','s':'other','n':2}");
        Query query = sorted("-n")
                .filter(filter("{n:{$lt:4}}"))
                .offset(1)
                .limit(2)
                .per(
                        FieldPath.of("s"),
                        Value.from(List.of("p", "q", "r", "none")).asList());

        Map<String, String> found = things.list(context(), query).stream()
                .collect(Collectors.toMap(
                        item -> item.document().get("s").asString(),
                        item -> item.id().asString(),
                        String::concat));

        assertThat(found).isEqualTo(Map.of("p", "ba", "q", "f"));
    }

    @Test
    void aConsumerCanStopAFindAndTheStoreGoesOn() {
        insert(IntStream.range(0, 2_500).mapToObj(i -> "{'id':'" + i + "'}").toArray(String[]::new));
        RuntimeException enough = new IllegalStateException("enough");

        for (int i = 0; i < 40; i++) {
            assertThatThrownBy(() -> things.find(context(), sorted("id"), item -> {
                        throw enough;
                    }))
                    .isSameAs(enough);
        }

        assertThat(things.list(context(), sorted("id"))).hasSize(2_500);
    }
}
