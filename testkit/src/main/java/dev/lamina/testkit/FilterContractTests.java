package dev.lamina.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.SoftAssertions.assertSoftly;

import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

abstract class FilterContractTests extends ContractTestBase {
    FilterContractTests(StorerContract contract) {
        super(contract);
    }

    /** Each line is a filter, {@code ->} and the ids that it finds. */
    private void expect(String lines) {
        assertSoftly(softly -> lines.lines().forEach(line -> {
            Filter filter = filter(line.substring(0, line.lastIndexOf("->")));
            String wanted = line.substring(line.lastIndexOf("->") + 2).strip();
            softly.assertThat(ids(Query.where(filter))).as(line).isEqualTo(wanted);
            softly.assertThat(things.count(context(), filter))
                    .as(line)
                    .isEqualTo(wanted.isEmpty() ? 0 : wanted.split(" ", -1).length);
        }));
    }

    @Test
    void nullMatchesNullAndAbsentAndNegationsAreExactOpposites() {
        insert(
                "{'id':'a','s':'v','size':{'w':1}}",
                "{'id':'b','s':null,'size':null}",
                "{'id':'c','size':{}}",
                "{'id':'d','s':''}");
        expect("""
                {s:null} -> b c
                {s:{$ne:null}} -> a d
                {s:{$ne:'v'}} -> b c d
                {s:{$in:[null,'v']}} -> a b c
                {s:{$nin:[null,'v']}} -> d
                {s:{$in:[]}} ->
                {s:{$nin:[]}} -> a b c d
                {s:{$exists:true}} -> a b d
                {s:{$lt:'z'}} -> a d
                {s:{$not:'v'}} -> b c d
                {size.w:null} -> b c d
                {size.w:{$exists:false}} -> b c d
                {size:null} -> b d
                {$or:[{s:'v'},{$and:[{s:null},{size:{}}]}]} -> a c
                """);
    }

    @Test
    void numbersCompareExactly() {
        StandInLimitation.LARGE_NUMBERS.skipIfIn(contract.flaws());
        insert(
                "{'id':'a','n':9007199254740992,'x':9007199254740993}",
                "{'id':'b','n':9007199254740993,'x':0.30000000000000004}",
                "{'id':'c','n':9223372036854775807,'x':9.223372036854775808E18}",
                "{'id':'d','n':-9223372036854775808,'x':0.3}");
        expect("""
                {n:9007199254740993} -> b
                {n:{$gt:9007199254740992}} -> b c
                {n:{$in:[9223372036854775807,-9223372036854775808]}} -> c d
                {x:{$gt:9223372036854775807}} -> c
                {x:{$gt:9007199254740992,$lt:1e30}} -> a c
                {x:0.3} -> d
                {x:{$in:[0.30000000000000004,7]}} -> b
                {x:{$gt:0.3,$lt:1}} -> b
                """);
    }

    @Test
    void arraysMatchByElementOrWhole() {
        insert(
                "{'id':'a','tags':['x','y']}",
                "{'id':'b','tags':['y','x']}",
                "{'id':'c','tags':[]}",
                "{'id':'d','tags':[null]}",
                "{'id':'e'}");
        expect("""
                {tags:'x'} -> a b
                {tags:['x','y']} -> a
                {tags:[]} -> c
                {tags:null} -> d e
                {tags:{$ne:'x'}} -> c d e
                {tags:{$in:['x','y']}} -> a b
                {tags:{$gt:'x',$lt:'y'}} -> a b
                {tags:{$elemMatch:{$gt:'x',$lt:'y'}}} ->
                {tags:{$elemMatch:{$ne:'x'}}} -> a b d
                {tags:{$regex:'^y'}} -> a b
                """);
    }

    @Test
    void pathsGoThroughArraysOfObjects() {
        insert(
                "{'id':'a','parts':[{'kind':'k','qty':1},{'kind':'m','qty':9}]}",
                "{'id':'b','parts':[{'qty':9,'kind':'k'},{}]}",
                "{'id':'c','parts':[]}",
                "{'id':'d'}");
        expect("""
                {parts.kind:'k',parts.qty:9} -> a b
                {parts:{$elemMatch:{kind:'k',qty:9}}} -> b
                {parts:{qty:9,kind:'k'}} -> b
                {parts.qty:null} -> b c d
                {parts.qty:{$ne:null}} -> a
                {parts.qty:{$exists:true}} -> a b
                {parts:{$elemMatch:{qty:{$exists:false}}}} -> b
                """);
    }

    @Test
    void kindsAreNeverConfused() {
        StandInLimitation.MIXED_KINDS.skipIfIn(contract.flaws());
        insert(
                "{'id':'a','extra':1}",
                "{'id':'b','extra':'1'}",
                "{'id':'c','extra':true}",
                "{'id':'d','extra':[1]}",
                "{'id':'e','extra':'[1]'}",
                "{'id':'f','extra':[[1]]}",
                "{'id':'g','extra':{'0':1}}");
        expect("""
                {extra:1} -> a d
                {extra:'1'} -> b
                {extra:true} -> c
                {extra:[1]} -> d f
                {extra:'[1]'} -> e
                {extra:{$gte:0}} -> a d
                {extra:{$gte:''}} -> b e
                {extra:{$regex:'1'}} -> b e
                {extra.0:1} -> g
                {extra:{$elemMatch:{$eq:1}}} -> d
                """);
    }

    @Test
    void regularExpressionsMeanWhatRe2Says() {
        insert(
                "{'id':'a','s':'one\\ntwo\\n'}",
                "{'id':'b','s':'ÉCLAIR K'}",
                "{'id':'c','s':'😀'}",
                "{'id':'d','s':'٣'}");
        expect("""
                {s:{$regex:'one.two'}} ->
                {s:{$regex:'(?s)one.two'}} -> a
                {s:{$regex:'two$'}} ->
                {s:{$regex:'(?m)^two$'}} -> a
                {s:{$regex:'(?m)^$'}} -> a
                {s:{$regex:'(?i)^éclair \\\\x{212A}'}} -> b
                {s:{$regex:'\\\\bCLAIR\\\\b'}} -> b
                {s:{$regex:'^.$'}} -> c d
                {s:{$regex:'\\\\d'}} ->
                {s:{$regex:'\\\\p{Nd}'}} -> d
                {s:{$regex:'(?U)^[^x]{7,300}$'}} -> a b
                {s:{$regex:''}} -> a b c d
                """);
    }

    @Test
    void textInValuesAndKeysStaysText() {
        for (String text : List.of(
                "x' OR '1'='1",
                "\"",
                "\\",
                "$where",
                "?",
                ":name",
                "<x>",
                "a[0]",
                "*",
                "%",
                "{}",
                "é😀",
                "--",
                "a b")) {
            ObjectValue document = ObjectValue.of("id", text, "s", text, "labels", Map.of(text, "v"));
            things.insert(context(), List.of(new Item(document, "tag", Instant.EPOCH)));

            assertThat(ids(Query.where(Filter.equal("s", text)))).isEqualTo(text);
            assertThat(ids(Query.where(Filter.equal("labels." + text, "v")))).isEqualTo(text);
        }
    }

    @Test
    void instantsCompareAsInstants() {
        insert(
                "{'id':'a','t':'1969-12-31T23:59:59.999Z'}",
                "{'id':'b','t':'1970-01-01T00:00:00.000Z'}",
                "{'id':'c','t':'0001-01-01T00:00:00.000Z'}");

        assertThat(ids(Query.where(Filter.equal("t", Instant.EPOCH)))).isEqualTo("b");
        assertThat(ids(sorted("t")
                        .filter(new Filter.Where(
                                FieldPath.of("t"), new Condition.Compare(Comparison.LESS, Value.of(Instant.EPOCH))))))
                .isEqualTo("c a");
    }

    @Test
    void membersThatTheLayoutDoesNotNameCanBeFilteredOn() {
        insert("{'id':'a','_gone':true}", "{'id':'b'}");
        expect("""
                {_gone:true} -> a
                {_gone:{$exists:false}} -> b
                """);
    }

    @Test
    void filtersMayBeAsWideAndDeepAsTheLimitsAllow() {
        insert("{'id':'a','n':7,'extra':" + "{'k':".repeat(8) + "1" + "}".repeat(8) + "}", "{'id':'b'}");
        List<Value> many =
                LongStream.range(0, 100_000).<Value>mapToObj(Value::of).toList();

        assertThat(ids(Query.where(Filter.in(FieldPath.of("n"), many)))).isEqualTo("a");
        assertThat(ids(Query.where(new Filter.Or(IntStream.range(0, 2_000)
                        .mapToObj(n -> Filter.equal("n", n))
                        .toList()))))
                .isEqualTo("a");
        expect("{$or:[{n:1},{$and:[{id:'a'},".repeat(15) + "{n:7}" + "]}]}".repeat(15) + " -> a");
        assertThat(ids(Query.where(new Filter.Or(Collections.nCopies(500, Filter.equal("tags", null))))))
                .isEqualTo("a b");
        StandInLimitation.EXPRESSIONS.skipIfIn(contract.flaws());
        assertThat(ids(Query.where(new Filter.Or(
                        Collections.nCopies(55, Filter.equal("extra" + ".k".repeat(8), null))))))
                .isEqualTo("b");
        expect("{extra" + ".k".repeat(8) + ":{$nin:[null,2]}} -> a");
    }

    @Test
    void anAnchoredExpressionFindsTextsAtTheEdgesOfUnicode() {
        String beforeSurrogates = Character.toString(0xD7FF);
        String greatest = Character.toString(Character.MAX_CODE_POINT);
        insert(
                "{'id':'a','s':'" + beforeSurrogates + "x'}",
                "{'id':'b','s':'z" + greatest + "x'}",
                "{'id':'c','s':'" + greatest + "'}");

        assertThat(Stream.of(beforeSurrogates, "z" + greatest, greatest)
                        .map(prefix -> ids(Query.where(filter("{s: {$regex: '^" + prefix + "'}}")))))
                .containsExactly("a", "b", "c");
    }
}
