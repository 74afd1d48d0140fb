package dev.lamina.app.items;

import dev.lamina.app.support.OnEachStore;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An operand of a date field is a date, a month or a year. */
class DateFiltersTest extends OnEachStore {
    @BeforeEach
    void start() {
        serveThings("""
                day: {type: string, format: date, filterable: true}
                days: {type: array, items: {type: string, format: date}, filterable: true}
                either: {anyOf: [{type: string, format: date}, {type: string, enum: [never]}], filterable: true}
                """);
        http.post("/things", "[{'id':'a','day':'2020-01-31','either':'never'},{'id':'b','day':'2021-04-01'}]")
                .is(201);
    }

    @Test
    void anythingElseIsRefused() {
        for (String operand :
                List.of("31.01.2020", "2020-1-31", "2020-02-30", "2020-13", "20", "2020-01-31T00:00:00Z", "")) {
            Stream.of("{day: {$lt: '%s'}}", "{day: '%s'}", "{day: {$nin: ['%s']}}", "{days: {$elemMatch: {$gt: '%s'}}}")
                    .forEach(filter -> http.get("/things", "filter=" + filter.formatted(operand))
                            .issue("filter", "not a date, a month or a year"));
        }
    }

    @Test
    void aMonthOrAYearComesJustBeforeItsFirstDay() {
        http.get("/things", "filter={day: {$gte: '2021-04'}}").ids("b");
        http.get("/things", "filter={day: {$lt: '2021-04'}}").ids("a");
        http.get("/things", "filter={day: {$gt: '2020', $lte: '2021'}}").ids("a");
    }

    @Test
    void patternsAndOtherAlternativesStillWork() {
        http.get("/things", "filter={day: {$regex: '-31$'}}").ids("a");
        http.get("/things", "filter={either: 'never'}").ids("a");
    }
}
