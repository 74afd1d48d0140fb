package dev.lamina.app.report;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Endpoint;
import dev.lamina.app.support.Served;
import dev.lamina.app.support.Tokens;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

/** The options are checked before any store is asked, so one store is enough. */
class AggregateOptionsTest extends Served {
    private static final String THINGS = Tokens.AUTH + """
        server: {limits: {embedDepth: 1, answerItems: 2}}
        resources:
          vaults:
            modes: [create, list]
            access: [{who: anyone}]
            fields: {id: string, size: {type: integer, filterable: true}}
          things:
            aggregates: true
            access: [{who: anyone}]
            fields:
              id: string
              name: {type: string, filterable: true}
              plain: string
              cents: {type: integer, sortable: true}
              at: {type: time, filterable: true}
              day: {type: string, format: date, filterable: true}
              tags: {type: array, items: string, filterable: true}
              times: {type: array, items: time, filterable: true}
              free: {type: any, filterable: true}
              labels: {type: dict, values: integer, filterable: true}
              pin: {type: string, hidden: true}
              salary: {type: integer, filterable: true, readWhere: '{id: $auth.sub}', readRoles: [admin]}
              vault: {type: reference, to: vaults}
              next: {type: reference, to: things, inverse: earlier}
              boss: {type: reference, to: things, readRoles: [admin]}
              peers: {type: array, items: {type: reference, to: things}}
        """;

    private void refuses(String parameter, String words) {
        http.get("/things/_aggregate", parameter).issue(parameter.substring(0, parameter.indexOf('=')), words);
    }

    @Test
    void onlyAFieldThatTheCallerMayFilterOrSortByCanBeAggregated() {
        serve(THINGS);

        for (String path : List.of("plain", "pin", "salary", "boss.name", "next.plain", "next.salary")) {
            refuses("by=" + path, "cannot be aggregated");
            refuses("values=max(" + path + ")", "cannot be aggregated");
        }
        refuses("by=vault.size", "vaults does not allow read");
        refuses("by=_deleted", "unknown field");
        refuses("filter={plain: 'x'}", "not filterable");
        http.with(Tokens.as("ann"))
                .get("/things/_aggregate", "values=max(salary)")
                .is(422);
        http.with(Tokens.as("ann", "admin"))
                .get("/things/_aggregate", "by=salary,boss.name,labels.x,cents")
                .gives("[]");
    }

    @Test
    void eachMistakeNamesItsEntryAndARemedy() {
        serve(THINGS);

        http.get("/things/_aggregate", "by=nmae", "values=sum(name)", "sort=cuont")
                .issues("""
                {'by':['\\'nmae\\': unknown field; did you mean \\'name\\'?'],
                 'values':['\\'sum(name)\\': only an integer, a number or a decimal can be added up'],
                 'sort':['cuont: not a name in the row; expected one of: nmae, sum(name)']}""");
        refuses("by=name,name", "is in the row twice");
        refuses("by=name,", "expected an entry");
        refuses("by=month(at", "expected an entry");
        refuses("by=month()", "expected a field name");
        refuses("by=labels.\0", "expected a field name");
        refuses("by=-x:name", "a name starts with a letter");
        refuses("by=moth(at)", "did you mean \"month\"?");
        refuses("by=month(name)", "needs a time or a date");
        refuses("by=month(times)", "not in an array");
        refuses("by=hour(day)", "a date has no hour");
        refuses("by=tags,times", "only one group can be an array");
        refuses("by=free", "does not hold values of one type");
        refuses("by=labels", "does not hold values of one type");
        refuses("by=peers.name", "leads to many items");
        refuses("by=earlier.name", "leads to many items");
        refuses("by=next.next.name", "limits.embedDepth");
        refuses("by=" + "name,".repeat(8) + "name", "at most 8");
        refuses("values=" + "count,".repeat(16) + "count", "at most 16");
        refuses("values=cents", "as in sum(cents)");
        refuses("values=count(cents)", "count without a field");
        refuses("values=median(cents)", "unknown function");
        refuses("values=avg(at)", "can be added up");
        refuses("values=max(tags)", "an array can only be a group");
        refuses("zone=Europe/Berln", "did you mean \"Europe/Berlin\"?");
        refuses("zone=+25:00", "an offset such as");
        refuses("sort=count,-count", "named twice");
        refuses("sort=,", "expected a field name");
        refuses("limit=-1", "at least 0");
        refuses("q=word", "searchable");
        for (String option : List.of("fields=id", "cursor=abc", "skip=1", "page=1", "total=1")) {
            refuses(option, "does not apply to an aggregate");
        }
        http.get("/things/_aggregate", "by=count:name").issue("values", "is in the row twice");
        http.get("/things/_aggregate", "by=name", "by=at").issue("by", "is given twice");
    }

    @Test
    void theRowsCountAsItemsOfTheAnswer() {
        serve(THINGS);
        List.of("a", "b", "c")
                .forEach(
                        id -> http.put("/things/" + id, "{'name':'" + id + "'}").is(201));

        http.get("/things/_aggregate", "by=name").issue("limit", "limits.answerItems");
        http.get("/things/_aggregate", "by=name", "limit=2").gives("[{'name':'a','count':1},{'name':'b','count':1}]");
    }

    @Test
    void groupsAreRefusedBeforeTheyFillTheMemoryForAnswers() {
        serve(THINGS);
        List.of("a", "b")
                .forEach(id -> http.put("/things/" + id, "{'name':'" + id.repeat(1_000) + "'}")
                        .is(201));
        AtomicLong reserved = new AtomicLong();
        Endpoint things = api.resource("things").reserving(bytes -> {
            if (reserved.addAndGet(bytes) > 3_000) {
                throw new LaminaException(Failure.UNAVAILABLE, "no room");
            }
        });

        assertThat(things.aggregate(options()).documents()).containsExactly(ObjectValue.of("count", 2));
        assertThatThrownBy(() -> things.aggregate(options().by("name"))).hasMessage("no room");
    }
}
