package dev.lamina.app.search;

import dev.lamina.app.support.Served;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Tests the comparison of decimals that have no stored key. */
class DecimalRulesTest extends Served {
    @Test
    void spellingsAreEqualBesideNullInUniqueItemsAndInAUniqueIndex() {
        serve("""
          resources:
            things:
              indexes: [{fields: [maker, price], unique: true}]
              fields:
                id: string
                maker: string
                price: decimal
                amounts: {type: array, items: {type: decimal, nullable: true}, filterable: true, uniqueItems: true}
          """);
        http.post("/things", "{'id':'a','maker':'m','price':'10.0','amounts':['1.0','9.5']}")
                .is(201);
        http.post("/things", "{'id':'b','maker':'m','price':'10.00'}").is(409);
        http.post("/things", "{'id':'b','amounts':['1.0','1.00']}").issue("amounts.1", "repeats");
        http.get("/things", "filter={amounts: {$elemMatch: {$in: ['1', null]}}}")
                .ids("a");
        http.get("/things", "filter={amounts: {$elemMatch: {$nin: ['1', '9.50', null]}}}")
                .ids("");
    }

    @Test
    void eachComparisonAgreesWithTheNumbers() {
        serveThings("amounts: {type: array, items: decimal, filterable: true}");
        List<BigDecimal> amounts = Stream.of(
                        "0", "0.00", "0.001", "0.09", "0.1", "1", "1.0", "1.05", "1.5", "1.50", "1.501", "9", "9.99",
                        "10", "19", "90", "100", "100.01", "109", "999")
                .map(BigDecimal::new)
                .flatMap(amount -> Stream.of(amount, amount.negate()))
                .toList();
        http.post(
                        "/things",
                        IntStream.range(0, amounts.size())
                                .mapToObj(i -> "{'id':'%d','amounts':['%s']}"
                                        .formatted(10 + i, amounts.get(i).toPlainString()))
                                .collect(Collectors.joining(",", "[", "]")))
                .is(201);
        Map<String, IntPredicate> operators = Map.of(
                "$lt",
                order -> order < 0,
                "$lte",
                order -> order <= 0,
                "$gt",
                order -> order > 0,
                "$gte",
                order -> order >= 0,
                "$eq",
                order -> order == 0,
                "$ne",
                order -> order != 0);
        for (BigDecimal bound : amounts) {
            operators.forEach((operator, holds) -> http.get(
                            "/things",
                            "limit=100",
                            "filter={amounts: {%s: '%s'}}".formatted(operator, bound.toPlainString()))
                    .ids(IntStream.range(0, amounts.size())
                            .filter(i -> holds.test(amounts.get(i).compareTo(bound)))
                            .mapToObj(i -> Integer.toString(10 + i))
                            .collect(Collectors.joining(" "))));
        }
        http.get(
                        "/things",
                        "filter={amounts: {$in: [null, %s]}}"
                                .formatted(IntStream.range(990, 1_500)
                                        .mapToObj(Integer::toString)
                                        .collect(Collectors.joining(","))))
                .ids("48");
        http.get("/things", "filter={amounts: {$gt: '%s'}}".formatted("1".repeat(200)))
                .issue("filter", "has too many digits");
    }
}
