package dev.lamina.testkit;

import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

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
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

abstract class WriteContractTests extends ContractTestBase {
    WriteContractTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void anItemComesBackAsItWentIn() {
        List<Item> items = insert(
                "{'id':'a','s':null,'n':-9223372036854775808,'x':0.1,'b':false,'t':'0000-01-01T00:00:00.000Z','tags':[],'size':{}}",
                "{'id':'b','s':'\\u0001\\\\ é😀','n':9223372036854775807,'x':1.7976931348623157E308,'size':{'at':'9999-12-31T23:59:59.999Z'}}",
                "{'id':'c','s':'2024-01-01T00:00:00.000Z','x':4.9E-324,'labels':{'a.b':'1','$ne':'2','':'3','_id':'4'}}",
                "{'id':'d','extra':{'$date':'x','list':[1,null,[{'$oid':1.5E300}]]},'unnamed':{'k':[true]},'_own':1}");

        assertThat(things.list(context(), Query.where(Filter.all()))).isEqualTo(items);
    }

    @Test
    void integerIdsAreOrderedAsNumbers() {
        Storer numbered = open(storage, Resource.of("numbered", object().field("id", integer())));
        numbered.insert(
                context(),
                Stream.of("10", "-9223372036854775808", "9", "9223372036854775807")
                        .map(id -> item("{'id':" + id + "}"))
                        .toList());

        assertThat(numbered.list(context(), Query.where(Filter.all())))
                .extracting(item -> item.id().asLong())
                .containsExactly(Long.MIN_VALUE, 9L, 10L, Long.MAX_VALUE);
    }

    @Test
    void idsThatDifferInCaseOrSpaceAreDifferent() {
        insert("{'id':'a'}", "{'id':'A'}", "{'id':'a '}", "{'id':'1'}", "{'id':'01'}");

        assertThat(things.count(context(), Filter.all())).isEqualTo(5);
        assertThat(ids(Query.where(Filter.equal("id", "a")))).isEqualTo("a");
    }

    @Test
    void anInsertWithATakenIdStoresNothing() {
        insert("{'id':'taken'}");
        String[] many = Stream.concat(
                        IntStream.range(0, 1_500).mapToObj(i -> "{'id':'" + i + "'}"), Stream.of("{'id':'taken'}"))
                .toArray(String[]::new);

        assertThatThrownBy(() -> insert("{'id':'new'}", "{'id':'taken'}")).isInstanceOf(DuplicateException.class);
        assertThatThrownBy(() -> insert("{'id':'twice'}", "{'id':'twice','n':1}"))
                .isInstanceOf(DuplicateException.class);
        assertThatThrownBy(() -> insert(many)).isInstanceOf(DuplicateException.class);
        assertThat(ids()).isEqualTo("taken");
    }

    @Test
    void aUniqueValueIsTakenOnce() {
        insert("{'id':'a','code':'x'}", "{'id':'b','code':'X'}", "{'id':'absent'}", "{'id':'absent too'}");

        assertThatThrownBy(() -> insert("{'id':'c','code':'x'}")).isInstanceOf(DuplicateException.class);
        assertThatThrownBy(() -> things.replace(context(), item("{'id':'b','code':'x'}"), Filter.all()))
                .isInstanceOf(DuplicateException.class);
        assertThat(ids(Query.where(filter("{code:'X'}")))).isEqualTo("b");
    }

    private Storer seats() {
        return open(
                storage,
                Resource.of(
                                "seats",
                                object().field("id", string())
                                        .field("row", integer().nullable())
                                        .field("seat", integer())
                                        .field("code", string().nullable().unique()))
                        .unique("row", "seat"));
    }

    @Test
    void aCompoundValueIsTakenOnce() {
        Storer seats = seats();
        seats.insert(
                context(),
                List.of(
                        item("{'id':'a','code':'a','row':1,'seat':1}"),
                        item("{'id':'b','code':'b','row':1,'seat':2}")));

        assertThatThrownBy(() -> seats.insert(context(), List.of(item("{'id':'c','code':'c','row':1,'seat':2}"))))
                .isInstanceOf(DuplicateException.class);
    }

    @Test
    void nullAndAbsentNeverCollide() {
        StandInLimitation.PARTIAL_INDEXES.skipIfIn(contract.flaws());
        Storer seats = seats();

        seats.insert(
                context(),
                Stream.of(
                                "{'id':'a','code':null,'seat':1}",
                                "{'id':'b','code':null,'seat':1}",
                                "{'id':'c','row':null,'seat':1}",
                                "{'id':'d','row':null,'seat':1}")
                        .map(this::item)
                        .toList());

        assertThat(seats.count(context(), Filter.all())).isEqualTo(4);
    }

    @Test
    void aUniqueValueIsFreedByAReplaceOrADelete() {
        insert("{'id':'a','code':'x'}", "{'id':'b','code':'y'}");
        assertThat(things.replace(context(), item("{'id':'a','code':'x','n':1}"), Filter.all()))
                .isPresent();
        things.replace(context(), item("{'id':'a','code':'z'}"), Filter.all());
        things.delete(context(), Query.where(Filter.equal("id", "b")));

        insert("{'id':'c','code':'x'}", "{'id':'d','code':'y'}");

        assertThat(ids()).isEqualTo("a c d");
    }

    @Test
    void aReplaceNeedsItsItemToMatch() {
        Item before = insert("{'id':'a','n':1,'s':'old'}").getFirst();
        Item after = item("{'id':'a','n':2}");

        assertThat(things.replace(context(), after, Filter.equal("_etag", "other")))
                .isEmpty();
        assertThat(things.replace(
                        context(), after, Filter.equal("_etag", before.tag()).and(filter("{n:5}"))))
                .isEmpty();
        assertThat(things.replace(context(), item("{'id':'missing'}"), Filter.all()))
                .isEmpty();
        assertThat(things.list(context(), Query.where(Filter.all()))).containsExactly(before);

        assertThat(things.replace(
                        context(), after, Filter.equal("_etag", before.tag()).and(filter("{n:1}"))))
                .contains(after);
        assertThat(things.list(context(), Query.where(Filter.all()))).containsExactly(after);
        assertThat(ids(Query.where(filter("{s:'old'}")))).isEmpty();
    }

    @Test
    void oneOfManyRacingReplacesWins() {
        Filter unchanged = Filter.equal("_etag", insert("{'id':'a'}").getFirst().tag());

        List<Item> winners =
                race(16, i -> things.replace(context(), item("{'id':'a','n':" + i + "}"), unchanged)).stream()
                        .flatMap(Optional::stream)
                        .toList();

        assertThat(winners).hasSize(1).isEqualTo(things.list(context(), Query.where(Filter.all())));
    }

    @Test
    void oneOfManyRacingInsertsOfAUniqueValueWins() {
        List<Integer> stored = race(16, i -> {
            try {
                return insert("{'id':'" + i + "','code':'same'}").size();
            } catch (DuplicateException lost) {
                return 0;
            }
        });

        assertThat(stored).containsOnlyOnce(1);
        assertThat(things.count(context(), Filter.all())).isOne();
    }

    @Test
    void aDeleteHonoursFilterOrderAndWindow() {
        insert("{'id':'a','n':1}", "{'id':'b','n':2}", "{'id':'c','n':3}", "{'id':'d','n':4}", "{'id':'e'}");

        assertThat(things.delete(
                        context(),
                        sorted("-n").filter(filter("{n:{$lt:4}}")).offset(1).limit(1)))
                .isOne();
        assertThat(things.delete(context(), sorted("n").limit(0))).isZero();
        assertThat(things.delete(context(), Query.where(Filter.equal("id", "a").and(Filter.equal("_etag", "other")))))
                .isZero();
        assertThat(ids()).isEqualTo("a c d e");
        assertThat(things.delete(context(), sorted("n").offset(2))).isEqualTo(2);
        assertThat(ids()).isEqualTo("a e");
        assertThat(things.delete(context(), Query.where(Filter.all()))).isEqualTo(2);
    }

    @Test
    void aCallPastItsDeadlineFailsAndChangesNothing() {
        Context late = Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.after(Duration.ZERO));
        Item present = insert("{'id':'a'}").getFirst();

        assertThat(List.<Runnable>of(
                        () -> things.insert(late, List.of(item("{'id':'b'}"))),
                        () -> things.replace(late, item("{'id':'a','n':1}"), Filter.all()),
                        () -> things.delete(late, Query.where(Filter.all())),
                        () -> things.list(late, Query.where(Filter.all())),
                        () -> things.count(late, Filter.all())))
                .allSatisfy(call -> assertThat(catchThrowableOfType(LaminaException.class, call::run)
                                .failure())
                        .isEqualTo(Failure.DEADLINE_EXCEEDED));
        assertThat(things.list(context(), Query.where(Filter.all()))).containsExactly(present);
    }
}
