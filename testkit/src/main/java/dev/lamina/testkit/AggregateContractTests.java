package dev.lamina.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.model.Aggregation;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

abstract class AggregateContractTests extends AggregateTestBase {
    AggregateContractTests(StorerContract contract) {
        super(contract);
    }

    @Test
    void withoutGroupsThereIsOneRowEvenOfNoItems() {
        String measures = "count count_values:n distinct:n sum:n sum:price min:n max:s";
        assertThat(rows("", measures)).containsExactly("0 0 0 0 0 null null");
        assertThat(rows("s", measures)).isEmpty();
        assertThat(rows("tags", measures)).isEmpty();
        store("{'batch':1,'n':2,'s':'a','price':'1.50'}", "{'batch':1,'n':2}", "{'batch':2}");
        assertThat(rows("", measures)).containsExactly("3 2 1 4 1.50 2 a");
        assertThat(texts(aggregation("", measures, "UTC").filter(filter("{batch:2}"))))
                .containsExactly("1 0 0 0 0 null null");
        assertThat(texts(aggregation("", measures, "UTC").filter(filter("{batch:3}"))))
                .containsExactly("0 0 0 0 0 null null");
    }

    @Test
    void nullAbsentAndValuesOfAnotherKindAreOneGroup() {
        store(
                "{'s':'1','n':1,'b':true,'t':'2024-01-01T00:00:00.000Z','size':{'w':1},'day':'2024-01-01','price':'1'}",
                "{'s':null,'n':null,'size':null}",
                "{}",
                "{'s':1,'n':'1','b':1,'t':'soon','size':[{'w':1}],'day':'soon','price':1}",
                "{'s':['1'],'n':[1],'b':'true','t':5,'size':{'w':true},'day':20240101,'price':['1']}",
                "{'s':{'a':1},'n':true,'b':[true],'t':{},'size':3,'day':'2024-02-30','price':'1e3'}");
        assertThat(rows("s n b size.w", "count")).containsExactly("1 1 true 1 1", "null null null null 5");
        assertThat(rows("t month:t month:day", "count"))
                .containsExactly("2024-01-01T00:00:00.000Z 2024-01 2024-01 1", "null null null 5");
        assertThat(rows("", "count_values:s distinct:n sum:n sum:size.w sum:price min:s max:s min:n max:n max:b max:t"))
                .containsExactly("1 1 1 1 1 1 1 1 1 true 2024-01-01T00:00:00.000Z");
    }

    @Test
    void textsAreEqualAndOrderedByCodePoint() {
        StandInLimitation.UTF_16_ORDER.skipIfIn(contract.flaws());
        store("{'s':'😀'}", "{'s':'\\uffff'}", "{'s':'a'}", "{'s':'A'}", "{'s':'a '}", "{'s':'a'}");
        assertThat(rows("", "distinct:s min:s max:s")).containsExactly("5 A 😀");
    }

    @Test
    void anItemCountsOnceForEachDistinctElement() {
        store(
                "{'tags':['x','y','x'],'n':1}",
                "{'tags':['y',null,7],'n':10}",
                "{'tags':[],'n':100}",
                "{'n':1000}",
                "{'tags':[null,['x'],{}],'n':1000}",
                "{'tags':'x','n':1}");
        assertThat(rows("tags", "count sum:n distinct:n")).containsExactly("null 3 2100 2", "x 2 2 1", "y 2 11 2");
    }

    @Test
    void aPathGoesThroughArraysOfObjects() {
        store(
                "{'s':'a','parts':[{'qty':1,'codes':['p','q']},{'qty':1,'codes':['q']},{'qty':2},{}]}",
                "{'s':'a','parts':[{'qty':2,'codes':[]},null,[{'qty':3,'codes':['r']}]]}",
                "{'s':'b','parts':[{}]}");
        assertThat(rows("s parts.qty", "count")).containsExactly("a 1 1", "a 2 2", "b null 1");
        assertThat(rows("parts.codes", "count")).containsExactly("null 2", "p 1", "q 1");
    }

    @Test
    void anItemCountsOnceForEachDistinctPeriodOfItsTimes() {
        store(
                "{'times':['2024-01-01T00:00:00.000Z','2024-01-20T00:00:00.000Z','2024-02-01T00:00:00.000Z']}",
                "{'times':[]}");
        assertThat(rows("month:times", "count")).containsExactly("2024-01 1", "2024-02 1", "null 1");
    }

    @Test
    void anHourThatTheClockRepeatsIsOnePeriod() {
        storeTimes(
                "2024-10-26T21:59:59.999",
                "2024-10-27T00:30:00.000",
                "2024-10-27T01:30:00.000",
                "2024-10-27T22:59:59.999",
                "2024-03-31T00:59:59.999",
                "2024-03-31T01:00:00.000");
        assertThat(periods("hour:t", "Europe/Berlin"))
                .containsExactly(
                        "2024-03-31T01 1", "2024-03-31T03 1", "2024-10-26T23 1", "2024-10-27T02 2", "2024-10-27T23 1");
        assertThat(periods("day:t", "Europe/Berlin")).containsExactly("2024-03-31 2", "2024-10-26 1", "2024-10-27 3");
    }

    @Test
    void aZoneMayBeAFixedOffsetOrPartOfAnHour() {
        storeTimes("2023-12-31T18:14:59.999", "2023-12-31T18:15:00.000", "2023-12-31T18:30:00.000");
        assertThat(periods("year:t", "Asia/Kathmandu")).containsExactly("2023 1", "2024 2");
        assertThat(periods("month:t", "Asia/Kolkata")).containsExactly("2023-12 2", "2024-01 1");
        assertThat(periods("hour:t", "+05:30")).containsExactly("2023-12-31T23 2", "2024-01-01T00 1");
        assertThat(periods("hour:t", "-03:30")).containsExactly("2023-12-31T14 2", "2023-12-31T15 1");
        assertThat(periods("hour:t", "UTC+2")).containsExactly("2023-12-31T20 3");
        assertThat(periods("hour:t", "Etc/GMT+2")).containsExactly("2023-12-31T16 3");
    }

    @Test
    void aWeekBelongsToTheYearOfItsThursday() {
        storeTimes(
                "2021-01-03T23:59:59.999",
                "2021-01-04T00:00:00.000",
                "2024-12-30T00:00:00.000",
                "1969-12-28T23:59:59.999");
        assertThat(periods("week:t", "UTC")).containsExactly("1969-W52 1", "2020-W53 1", "2021-W01 1", "2025-W01 1");
        assertThat(periods("week:t", "America/New_York")).containsExactly("1969-W52 1", "2020-W53 2", "2024-W52 1");
    }

    @Test
    void theFirstAndTheLastTimeHavePeriods() {
        storeTimes("0000-01-01T00:00:00.000", "1969-12-31T23:59:59.999", "9999-12-31T23:59:59.999");
        assertThat(periods("year:t hour:t", "UTC"))
                .containsExactly("0000 0000-01-01T00 1", "1969 1969-12-31T23 1", "9999 9999-12-31T23 1");
    }

    @Test
    void aDateHasNoZone() {
        store("{'day':'2021-01-01'}", "{'day':'2020-12-31'}");
        for (String zone : List.of("Pacific/Kiritimati", "America/Los_Angeles")) {
            assertThat(periods("year:day month:day day:day", zone))
                    .containsExactly("2020 2020-12 2020-12-31 1", "2021 2021-01 2021-01-01 1");
            assertThat(periods("week:day", zone)).containsExactly("2020-W53 2");
        }
    }

    @Test
    void aSumOfIntegersIsExactBeyond64Bits() {
        store(
                "{'s':'a','n':9223372036854775807}",
                "{'s':'a','n':9223372036854775807}",
                "{'s':'a','n':3}",
                "{'s':'b','n':-9223372036854775808}",
                "{'s':'b','n':-9223372036854775807}",
                "{'s':'c','n':9007199254740993}");
        assertThat(rows("s", "sum:n"))
                .containsExactly("a 18446744073709551617", "b -18446744073709551615", "c 9007199254740993");
    }

    @Test
    void doublesAddUpAsTheDecimalsThatTheyPrintAs() {
        store(
                "{'s':'a','x':0.1}",
                "{'s':'a','x':0.2}",
                "{'s':'b','x':0.30000000000000004}",
                "{'s':'b','x':1}",
                "{'s':'c','x':1e300}",
                "{'s':'c','x':1e-7}",
                "{'s':'c','x':-1e300}",
                "{'s':'d','x':0.5}",
                "{'s':'d','x':0.5}");
        assertThat(rows("s", "sum:x distinct:x"))
                .containsExactly("a 0.3 2", "b 1.30000000000000004 2", "c 0.0000001 3", "d 1 1");
    }

    @Test
    void aSumOfDecimalsKeepsEveryDigit() {
        String nines = "9".repeat(60);
        store(
                "{'s':'a','price':'0.10'}",
                "{'s':'a','price':'9.2'}",
                "{'s':'a','price':'10'}",
                "{'s':'b','price':'-1.500'}",
                "{'s':'b','price':'1.5'}",
                "{'s':'c','price':'" + nines + "." + nines + "'}",
                "{'s':'c','price':'1'}",
                "{'s':'d','price':'" + "9".repeat(30) + "'}",
                "{'s':'d','price':'0." + "0".repeat(29) + "1'}");
        assertThat(rows("s", "sum:price"))
                .containsExactly(
                        "a 19.30",
                        "b 0.000",
                        "c 1" + "0".repeat(60) + "." + nines,
                        "d " + "9".repeat(30) + "." + "0".repeat(29) + "1");
    }

    @Test
    void theRowsThatALimitLeavesAreWhole() {
        store(IntStream.range(0, 60)
                .mapToObj(i -> "{'n':" + i % 10 + ",'x':" + i + ".5}")
                .toArray(String[]::new));
        Aggregation all = aggregation("n", "count sum:x distinct:x", "UTC");
        assertThat(rows(new Aggregation(all.filter(), all.groups(), all.measures(), all.zone(), 4)))
                .hasSizeGreaterThanOrEqualTo(4)
                .doesNotHaveDuplicates()
                .isSubsetOf(checkedRows(all));
    }

    @Test
    void aTransactionSeesItsOwnWritesAndAConsumerCanStop() {
        store("{'n':1}");
        Aggregation sum = aggregation("", "sum:n", "UTC");
        assertThat(texts(sum)).containsExactly("1");
        RuntimeException enough = new IllegalStateException("enough");
        for (int i = 0; i < 40; i++) {
            assertThatThrownBy(() -> sales.aggregate(context(), sum, row -> {
                        throw enough;
                    }))
                    .isSameAs(enough);
        }
        List<List<Value>> rows = new ArrayList<>();
        storage.transaction(context(), inside -> {
            sales.insert(inside, List.of(item("{'id':'new','n':2}")));
            return sales.aggregate(inside, sum, rows::add);
        });
        assertThat(rows).map(reference(sum)::normalized).containsExactly(List.of(Value.of("3")));
    }

    private void storeTimes(String... times) {
        store(Stream.of(times).map(time -> "{'t':'" + time + "Z'}").toArray(String[]::new));
    }

    private List<String> periods(String groups, String zone) {
        return texts(aggregation(groups, "count", zone));
    }

    private List<String> rows(String groups, String measures) {
        return texts(aggregation(groups, measures, "UTC"));
    }

    private List<String> texts(Aggregation aggregation) {
        return checkedRows(aggregation).stream()
                .map(row -> row.stream()
                        .map(value -> value.plain() instanceof StringValue text ? text.value() : value.toString())
                        .collect(Collectors.joining(" ")))
                .sorted()
                .toList();
    }
}
