package dev.lamina.sql.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.Types;
import dev.lamina.sql.SqlStorage;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.sql.table.TableChecker;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Mode;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.Layouts;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the items that a storer gives for random rows with those that are converted field by field. */
class RowEncodingTest {
    private static final Map<String, List<String>> VALUES = new TreeMap<>(Map.of(
            "t", List.of("''", "'plain'", "E'a\"b\\\\\\n'", "E'\\x01\\x7f'", "U&'\\0085\\00a3é€\\+01F600'"),
            "d", List.of("0", "1.50", "-0.0000001", "'NaN'", "12345678901234567890.123", "1e400"),
            "f", List.of("0.1", "'-0'", "1e20", "1e-7", "'Infinity'", "0.30000000000000004"),
            "b", List.of("true", "false"),
            "z",
                    List.of(
                            "'2024-02-29 10:00:00+02'",
                            "'2024-01-01 00:00:00.5Z'",
                            "'1969-12-31 23:59:59.999999Z'",
                            "'0001-01-01 00:00:00Z BC'",
                            "'12345-01-01Z'",
                            "'infinity'"),
            "l", List.of("'2024-02-29 10:00:00.12'", "'0044-03-15 12:00:00 BC'"),
            "j", List.of("'null'", "'{\"b\": [1.0, \"x\"], \"aa\": {}}'", "'\"\\u0001\"'", "'1e400'"),
            "k", List.of("'{\"a\":1,\"a\":2}'", "'[1]'", "NULL", "NULL", "NULL", "NULL", "NULL", "NULL"),
            "a", List.of("'{}'", "'{x,NULL,\"y z\"}'")));

    @Test
    void anEncodedRowHasTheDocumentAndTheTagOfAConvertedOne() {
        String url = TestPostgres.newDatabase();
        Random random = new Random(16);
        String rows = IntStream.range(0, 600)
                .mapToObj(i -> VALUES.values().stream()
                        .map(values -> random.nextInt(5) < 2 ? "NULL" : values.get(random.nextInt(values.size())))
                        .collect(Collectors.joining(", ", "(" + i + ", " + i % 10 + ", ", ")")))
                .collect(Collectors.joining(", "));
        TestPostgres.execute(
                url,
                "CREATE TABLE rows (id int PRIMARY KEY, n int NOT NULL, a text[], b bool, d numeric, f float8, j jsonb, k json, l timestamp, t text, z timestamptz);"
                        + " CREATE INDEX ON rows (n, id); CREATE INDEX ON rows (n DESC, id); CREATE INDEX ON rows (t text_pattern_ops, id); CREATE INDEX ON rows (b, id) WHERE b; INSERT INTO rows VALUES "
                        + rows);
        ObjectType fields = Types.object()
                .field("n", Types.integer().filterable())
                .field("a", Types.array(Types.string().nullable()))
                .field("b", Types.bool().nullable())
                .field("d", Types.number())
                .field("f", Types.number().nullable())
                .field("j", Types.any())
                .field("k", Types.any())
                .field("l", Types.time())
                .field("t", Types.string())
                .field("z", Types.time().nullable())
                .field("id", Types.integer());
        try (SqlStorage storage = (SqlStorage) StorageProvider.of(url).open(url)) {
            Layout layout = Layouts.open(storage, Resource.of("rows", fields).table("rows"))
                    .getFirst();
            Storer storer = storage.open(layout);
            Context context = Context.of(Caller.SYSTEM, Mode.LIST, Deadline.none());
            List<Item> expected = converted(storage, layout, context);
            List<Item> found = storer.list(context, Query.where(Filter.all()));

            assertThat(found).isEqualTo(expected).hasToString(expected.toString());
            assertThat(found.stream()
                            .filter(item -> item.document().lazyMembers() != null)
                            .count())
                    .isBetween(100L, 500L);
            assertThat(storer.list(context, Query.where(Filter.equal("id", 7)))).containsExactly(expected.get(7));
            assertThat(storer.list(context, Query.where(Filter.equal("n", 3)).limit(2)))
                    .containsExactly(expected.get(3), expected.get(13));
            assertThat(storer.list(
                            context,
                            Query.where(Filter.all())
                                    .limit(1)
                                    .per(FieldPath.of("n"), List.of(Value.of(4), Value.of(77), Value.of(2)))))
                    .containsExactlyInAnyOrder(expected.get(2), expected.get(4));
        }
    }

    private static List<Item> converted(SqlStorage storage, Layout layout, Context context) {
        Database database = storage.executor().database();
        return storage.executor().run(context, SqlExecutor.Access.READ, handle -> {
            TableMetadata relation = TableChecker.relation(database, handle, layout);
            assertThat(database.relations().orderedIndexes(handle, relation))
                    .containsExactlyInAnyOrder(List.of("id"), List.of("n", "id"));
            TableRowMapping row = TableChecker.row(database.dialect(), relation, layout);
            Sql select = new TableStatements(row, layout.shape(), "rows", true, false, true, resource -> null)
                    .select(Query.where(Filter.all()));
            List<Item> items = new ArrayList<>();
            JdbiSupport.query(handle, select, result -> {
                Map<String, String> raws = new LinkedHashMap<>();
                for (String name : row.fields().keySet()) {
                    raws.put(name, result.getString(raws.size() + 1));
                }
                raws.values().removeIf(Objects::isNull);
                items.add(new Item(row.document(raws), TableRowMapping.tag("", raws), Item.UNKNOWN_TIME));
            });
            return items;
        });
    }
}
