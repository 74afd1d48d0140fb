package dev.lamina.app.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.OnExistingTables;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SQLite has no type for a time or a boolean, so each program stores them in its own way. */
class SqliteColumnsTest extends OnExistingTables {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1700000000                                   | 1714979289.25
            1700000000000                                | 1714979289250
            1700000000000000                             | 1714979289250000
            1700000000000000000                          | 1714979289250000000
            638355968000000000                           | 638505760892500000
            '2023-11-14 22:13:20'                        | '2024-05-06 07:08:09.250'
            '2023-11-14 22:13:20.000000'                 | '2024-05-06 07:08:09.250000'
            '2023-11-14T22:13:20.000Z'                   | '2024-05-06T07:08:09.250Z'
            '2023-11-14 22:13:20.000 +00:00'             | '2024-05-06 07:08:09.250 +00:00'
            '2023-11-14T17:13:20-0500'                   | '2024-05-06T07:08:09.250+0000'
            '2023-11-14 23:13:20 +0100 CET m=+0.5'       | '2024-05-06 07:08:09.250 +0000 UTC'
            """)
    void aTimeIsReadFilteredAndWrittenInItsColumnsStyle(String stored, String written) throws SQLException {
        createSqlite(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME, gone DATETIME); INSERT INTO rows VALUES (1, "
                        + stored + ", NULL)");
        serve(writable(introspect()));

        http.get("/rows/1").has("{'at':'2023-11-14T22:13:20.000Z'}");
        http.post("/rows", "{'at':'2024-05-06T07:08:09.250Z'}").has("{'at':'2024-05-06T07:08:09.250Z'}");
        http.patch("/rows/1", "{'gone':'2024-05-06T07:08:09.250Z'}").is(200);

        assertThat(sql("SELECT quote(coalesce(gone, at)) FROM rows")).containsExactly(written, written);
        http.get("/rows", "filter={at: '2023-11-14T22:13:20Z'}").ids("1");
        http.get("/rows", "filter={at: {$gt: '2024-01-01T00:00:00Z'}}").ids("2");
        assertThat(pagedIds("/rows", "-at")).containsExactly("2", "1");
    }

    @Test
    void aJulianDayStaysOne() throws SQLException {
        createSqlite(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME); INSERT INTO rows VALUES (1, julianday('2023-11-14 22:13:20'))");
        serve(writable(introspect()));

        http.get("/rows/1").has("{'at':'2023-11-14T22:13:20.000Z'}");
        http.patch("/rows/1", "{'at':'2024-05-06T07:08:09.250Z'}").has("{'at':'2024-05-06T07:08:09.250Z'}");
        assertThat(sql("SELECT typeof(at) || strftime(' %F %R:%f', at) FROM rows"))
                .containsExactly("real 2024-05-06 07:08:09.250");
    }

    @Test
    void smallNumbersAreMillisecondsAmongMillisecondsAndElseJudgedAlone() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (id INTEGER PRIMARY KEY, born DATETIME, mixed DATETIME);
                INSERT INTO rows VALUES (1, 946684800000, 1700000000), (2, 31536000000, 1700000000000), (3, -86400000, '2023-11-14 22:13:20')""");
        serve(introspect());

        http.get("/rows", "sort=born", "fields=born")
                .gives(
                        "[{'born':'1969-12-31T00:00:00.000Z'},{'born':'1971-01-01T00:00:00.000Z'},{'born':'2000-01-01T00:00:00.000Z'}]");
        http.get("/rows", "filter={mixed: '2023-11-14T22:13:20Z'}").ids("1 2 3");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            1700000000,          9999-12-31, 253402214400
            1700000000,          6000-01-01, 127174492800
            1700000000000,       1970-01-20, 1641600000
            1700000000000,       9999-12-31, 253402214400000
            1700000000000000,    1971-06-01, 44582400000000
            1700000000000000000, 1990-06-01, 644198400000000000
            """)
    void aFarTimeIsReadInItsColumnsUnit(String usual, String day, String stored) throws SQLException {
        createSqlite(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME); INSERT INTO rows VALUES (1, %1$s), (2, %1$s), (3, %2$s)"
                        .formatted(usual, stored));
        serve(writable(introspect()));
        String time = "{'at':'" + day + "T00:00:00.000Z'}";

        http.get("/rows/3").has(time);
        http.post("/rows", time).has(time);
        assertThat(sql("SELECT at FROM rows WHERE id = 4")).containsExactly(stored);
    }

    @Test
    void aStrayUnitIsRecognisedAndATimeThatWouldNotReadBackIsRefused() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME, digits DATETIME);
                INSERT INTO rows VALUES (1, 1700000000000000000, NULL), (2, 1700000000000000000, NULL), (3, 1580457600, '20200131120000')""");
        serve(writable(introspect()));

        http.get("/rows/3").has("{'at':'2020-01-31T08:00:00.000Z','digits':null}");
        http.post("/rows", "{'at':'9999-12-31T00:00:00Z'}").issue("at", "cannot be stored");
    }

    @Test
    void aDateKeepsItsTimeOfDayAndALocalMidnightItsDay() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (dev TEXT, day DATE, other DATE, PRIMARY KEY (dev, day));
                INSERT INTO rows VALUES ('x', '2020-01-31 00:00:00', '2020-01-31 00:00:00'), ('x', '2020-01-31 08:00:00', '2020-01-31 08:00:00'),
                  ('y', '2020-01-31', 1580425200000), ('z', '2020-01-31', 1580457600000)""");
        serve(introspect());

        http.get("/rows", "fields=other")
                .gives(
                        "[{'other':'2020-01-31'},{'other':'2020-01-31 08:00:00'},{'other':'2020-01-31'},{'other':'2020-01-31'}]");
        http.get("/rows/x,2020-01-31%2000:00:00").is(200);
        http.get("/rows/x,2020-01-31%2008:00:00").is(200);
    }

    @Test
    void aColumnThatIsFilledAfterTheStartIsFollowedToo() throws SQLException {
        createSqlite("CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME, day DATE)");
        serve(writable(introspect()));
        sql("INSERT INTO rows VALUES (1, 1700000000000, 1699920000000)");

        http.get("/rows/1").has("{'at':'2023-11-14T22:13:20.000Z','day':'2023-11-14'}");
        http.post("/rows", "{'at':'2023-11-14T22:13:21Z','day':'2023-11-15'}").has("{'day':'2023-11-15'}");
        assertThat(sql("SELECT at || ' ' || day FROM rows WHERE id = 2"))
                .containsExactly("1700000001000 1700006400000");
    }

    @Test
    void anOperandKeepsItsMicroseconds() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (id INTEGER PRIMARY KEY, at DATETIME);
                INSERT INTO rows VALUES (1, '2024-01-01 00:00:00.000100'), (2, '2024-01-01 00:00:00.000400'), (3, '2024-01-01 00:00:01')""");
        serve(introspect());

        http.get("/rows", "filter={at: {$gt: '2024-01-01T00:00:00.0001Z'}}").ids("2 3");
        http.get("/rows", "filter={at: {$in: ['2024-01-01T00:00:01Z', '2024-01-01T00:00:00.000400Z']}}")
                .ids("2 3");
    }

    @Test
    void aDateIsComparedWithAMonthOrAYear() throws SQLException {
        createSqlite(
                "CREATE TABLE rows (id INTEGER PRIMARY KEY, day DATE); INSERT INTO rows VALUES (1, '2020-12-31'), (2, '2021-01-01')");
        serve(writable(introspect()));

        http.get("/rows", "filter={day: {$lt: '2021'}}").ids("1");
        http.get("/rows", "filter={day: {$gt: '2021-01'}}").ids("2");
        http.get("/rows", "filter={day: '2021'}").ids("");
        http.post("/rows", "{'day':'2022-02-02'}").is(201);
        assertThat(sql("SELECT day FROM rows WHERE id = 3")).containsExactly("2022-02-02");
    }

    @ParameterizedTest
    @CsvSource(quoteCharacter = '`', textBlock = """
            BOOLEAN,    1,       0
            TINYINT(1), 1,       0
            BOOLEAN,    't',     'f'
            BOOLEAN,    'true',  'false'
            BOOLEAN,    'True',  'False'
            BOOLEAN,    'Y',     'N'
            """)
    void aBooleanIsReadFilteredAndWrittenInItsColumnsStyle(String type, String yes, String no) throws SQLException {
        createSqlite("CREATE TABLE rows (id INTEGER PRIMARY KEY, ok " + type + "); INSERT INTO rows VALUES (1, " + yes
                + "), (2, NULL)");
        serve(writable(introspect()));

        http.post("/rows", "[{'ok':false},{'ok':true}]").gives("[{'id':3,'ok':false},{'id':4,'ok':true}]");

        assertThat(sql("SELECT quote(ok) FROM rows")).containsExactly(yes, "NULL", no, yes);
        http.get("/rows?ok=true").ids("1 4");
        http.get("/rows?ok=false").ids("3");
        assertThat(pagedIds("/rows", "ok")).containsExactly("2", "3", "1", "4");
    }

    @Test
    void aViewOfEmptyTablesIsTypedByItsExpressions() throws SQLException {
        createSqlite("""
                CREATE TABLE lines (id INTEGER PRIMARY KEY, shop TEXT, price REAL);
                CREATE VIEW totals AS SELECT l.shop, sum(price) AS total, coalesce(sum(price), 0) safe, count(*) AS n,
                  max(price) - min(price) AS spread, upper(shop) AS loud FROM lines l GROUP BY shop""");
        String yaml = introspect();
        serve(yaml);
        sql("INSERT INTO lines (shop, price) VALUES ('a', 9), ('a', 1.5), ('b', 2)");

        assertThat(yaml)
                .contains(
                        "total: {type: number",
                        "safe: {type: number",
                        "n: {type: integer",
                        "spread: {type: number",
                        "\"loud\" has no declared type");
        http.get("/totals", "filter={total: {$gt: 3}, loud: 'A'}")
                .gives("[{'id':'a','total':10.5,'safe':10.5,'n':2,'spread':7.5,'loud':'A'}]");
        assertThat(pagedIds("/totals", "total")).containsExactly("b", "a");
    }

    @Test
    void aTagOfTheFirstReleaseStillHolds() throws SQLException {
        createSqlite("""
                CREATE TABLE rows (id INTEGER PRIMARY KEY, n REAL, text TEXT, at DATETIME, ok BOOLEAN);
                INSERT INTO rows VALUES (1, 12345678.9, 'a' || char(10), '2024-01-01 00:00:00.123789', 1)""");
        serve(introspect());

        http.get("/rows/1").has("ETag", "\"0ea9528a101be25603a4e814f502e602\"");
    }
}
