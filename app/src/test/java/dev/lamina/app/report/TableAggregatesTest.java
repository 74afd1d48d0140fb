package dev.lamina.app.report;

import dev.lamina.app.support.OnExistingTables;
import dev.lamina.testkit.databases.TestPostgres;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Aggregates and counts over existing tables, whose columns may compare text in their own way. */
class TableAggregatesTest extends OnExistingTables {
    private static final String TRACKER = """
        resources:
          orgs: {table: orgs, fields: {id: string, plan: {type: string, filterable: true}}}
          tasks:
            table: tasks
            aggregates: true
            fields:
              id: string
              org: {type: reference, to: orgs, inverse: tasks}
              state: {type: string, filterable: true}
              cost: {type: decimal, filterable: true}
        """;
    private static final String ROWS = """
        INSERT INTO orgs VALUES ('red', 'pro'), ('blue', 'free'), ('green', 'free');
        INSERT INTO tasks VALUES ('a', 'red', 'Open', 0.25), ('b', 'RED', 'open', 10.5), ('c', 'blue', 'done', 9.25), ('d', NULL, 'done', NULL)""";

    private boolean records;

    @Override
    public boolean records() {
        return records;
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void columnsThatIgnoreCaseMatchAsTheyDoInAList(boolean withMiddleware) throws SQLException {
        records = withMiddleware;
        createSqlite("""
            CREATE TABLE orgs (id TEXT PRIMARY KEY COLLATE NOCASE, plan TEXT);
            CREATE TABLE tasks (id TEXT PRIMARY KEY, org TEXT COLLATE NOCASE, state TEXT COLLATE NOCASE, cost DECIMAL(8,2));
            """ + ROWS);
        serve(TRACKER);

        http.get("/tasks/_aggregate", "filter={state: 'OPEN'}").gives("[{'count':2}]");
        http.get("/tasks/_aggregate", "by=state")
                .gives("[{'state':'Open','count':1},{'state':'done','count':2},{'state':'open','count':1}]");
        http.get("/tasks/_aggregate", "by=plan:org.plan")
                .gives("[{'plan':null,'count':1},{'plan':'free','count':1},{'plan':'pro','count':2}]");
        http.get("/orgs", "fields=id,tasks(count:true),open:tasks(count:true,filter:'{state:\\'OPEN\\'}')")
                .gives(
                        "[{'id':'blue','tasks':1,'open':0},{'id':'green','tasks':0,'open':0},{'id':'red','tasks':2,'open':2}]");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void numericColumnsAddUpExactly(boolean withMiddleware) throws SQLException {
        records = withMiddleware;
        url = TestPostgres.newDatabase();
        sql(
                "CREATE TABLE orgs (id text PRIMARY KEY, plan text); CREATE TABLE tasks (id text PRIMARY KEY, org text, state text, cost numeric(8,2));"
                        + ROWS);
        serve(TRACKER);

        http.get("/tasks/_aggregate", "values=s:sum(cost),a:avg(cost),least:min(cost),most:max(cost)")
                .gives("[{'s':'20.00','a':'6.66666667','least':'0.25','most':'10.50'}]");
        http.get("/tasks/_aggregate", "by=cost", "values=n:distinct(org.plan)")
                .gives("[{'cost':null,'n':0},{'cost':'0.25','n':1},{'cost':'9.25','n':1},{'cost':'10.50','n':0}]");
        http.get("/orgs", "fields=tasks(count:true)").gives("[{'tasks':1},{'tasks':0},{'tasks':1}]");
    }
}
