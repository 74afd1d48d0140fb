package dev.lamina.sql;

import static dev.lamina.schema.Types.array;
import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.decimal;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Join;
import dev.lamina.model.RelatedField;
import dev.lamina.resource.Resource;
import dev.lamina.schema.Format;
import dev.lamina.schema.ObjectType;
import dev.lamina.shape.Forms;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.StorageProvider;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.Layouts;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Tests the aggregates of a SQL store beyond the store contract: on existing tables, through references, and in all years and zones. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class AggregateRules {
    private static final Context CONTEXT = PlanRules.CONTEXT;

    public SqlStorage storage;

    public abstract String newDatabase();

    /** Returns the type of a text column that does not compare by code point. */
    public abstract String looseText();

    @BeforeAll
    void open() {
        String url = newDatabase();
        storage = (SqlStorage) StorageProvider.of(url).open(url);
    }

    @AfterAll
    void close() {
        storage.close();
    }

    public void execute(String... statements) {
        Stream.of(statements)
                .forEach(sql ->
                        storage.executor().run(CONTEXT, SqlExecutor.Access.WRITE, handle -> handle.execute(sql)));
    }

    /** Serves an existing table with an integer id. */
    public Storer table(String name, ObjectType fields) {
        return open(Resource.of(name, fields.field("id", integer())).table(name));
    }

    private Storer open(Resource resource) {
        return storage.open(Layouts.open(storage, resource).getFirst());
    }

    private Storer documents(String name, ObjectType fields, List<ObjectValue> documents) {
        Storer storer = open(Resource.of(name, fields.field("id", integer())));
        storer.insert(
                CONTEXT,
                IntStream.range(0, documents.size())
                        .mapToObj(i -> new Item(documents.get(i).with("id", i), "tag", Instant.EPOCH))
                        .toList());
        return storer;
    }

    /** Takes groups such as {@code s month:t} and measures such as {@code count sum:n}, and gives each row as one text. */
    public static List<String> rows(Storer storer, String groups, String measures) {
        return rows(storer, groups, measures, ZoneOffset.UTC, name -> field(storer, List.of(), name));
    }

    private static RelatedField field(Storer holder, List<Join> steps, String name) {
        FieldPath path = FieldPath.of(name);
        return new RelatedField(
                steps,
                path,
                Forms.elementAt(holder.layout().shape(), path.keys())
                        .scalarKind()
                        .orElseThrow());
    }

    private static List<String> rows(
            Storer storer, String groups, String measures, ZoneId zone, Function<String, RelatedField> fields) {
        Aggregation aggregation = new Aggregation(
                Filter.all(),
                words(groups)
                        .map(word -> new Aggregation.Group(
                                fields.apply(word.getLast()),
                                word.size() == 1
                                        ? Optional.empty()
                                        : Optional.of(Aggregation.Period.valueOf(
                                                word.getFirst().toUpperCase(Locale.ROOT)))))
                        .toList(),
                words(measures)
                        .map(word -> new Aggregation.Measure(
                                Aggregation.Statistic.valueOf(word.getFirst().toUpperCase(Locale.ROOT)),
                                word.size() == 1 ? Optional.empty() : Optional.of(fields.apply(word.getLast()))))
                        .toList(),
                zone,
                100_000);
        List<String> rows = new ArrayList<>();
        assertThat(storer.aggregate(
                        CONTEXT,
                        aggregation,
                        row -> rows.add(row.stream()
                                .map(value ->
                                        value.plain() instanceof StringValue text ? text.value() : value.toString())
                                .collect(Collectors.joining(" ")))))
                .isTrue();
        return rows.stream().sorted().toList();
    }

    private static Stream<List<String>> words(String text) {
        return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty()).map(word -> List.of(word.split(":", -1)));
    }

    @Test
    void textsOfATableAreExactWhateverTheirCollation() {
        execute(
                "CREATE TABLE names (id int PRIMARY KEY, s " + looseText() + ")",
                "INSERT INTO names VALUES (1, 'a'), (2, 'A'), (3, 'a'), (4, 'B'), (5, NULL)",
                "CREATE VIEW named AS SELECT id, s FROM names WHERE id > 1");
        Storer names = table("names", object().field("s", string()));

        assertThat(rows(names, "s", "count")).containsExactly("A 1", "B 1", "a 2", "null 1");
        assertThat(rows(names, "", "count_values:s distinct:s min:s max:s")).containsExactly("4 3 A a");
        assertThat(rows(table("named", object().field("s", string())), "", "count distinct:s"))
                .containsExactly("4 3");
    }

    @Test
    void numbersOfATableAddUpExactlyAndDecimalsCompareAsNumbers() {
        execute(
                "CREATE TABLE sums (id int PRIMARY KEY, b boolean, n bigint, x double precision, d text)",
                "INSERT INTO sums VALUES (1, TRUE, 9223372036854775807, 0.1, '9.5'), (2, TRUE, 9223372036854775807, 0.2, '10.250'),"
                        + " (3, FALSE, -1, 0.30000000000000004, '10.25'), (4, FALSE, NULL, 1, '-11'), (5, NULL, NULL, NULL, 'none')");
        Storer sums = table(
                "sums",
                object().field("b", bool())
                        .field("n", integer())
                        .field("x", number())
                        .field("d", decimal()));

        assertThat(rows(sums, "b", "sum:n sum:x sum:d"))
                .containsExactly(
                        "false -1 1.30000000000000004 -0.75", "null 0 0 0", "true 18446744073709551614 0.3 19.750");
        assertThat(rows(sums, "", "distinct:d count_values:d min:d min:b max:b max:n min:x"))
                .containsExactly("3 4 -11 false true 9223372036854775807 0.1");
        assertThat(rows(sums, "b", "max:d")).containsExactly("false 10.25", "null null", "true 10.250");
        assertThat(rows(sums, "d", "count")).hasSize(4).contains("-11 1", "9.5 1", "null 1");
    }

    @Test
    void timesDatesAndArraysOfATableFormGroups() {
        execute(
                "CREATE TABLE visits (id int PRIMARY KEY, t timestamp, d date, tags json)",
                "INSERT INTO visits VALUES (1, '2020-12-31 23:30:00.1231', '2021-01-03', '[\"a\", \"b\", \"a\"]'),"
                        + " (2, '2020-12-31 23:30:00.1232', '2021-01-04', '[\"b\"]'), (3, NULL, NULL, NULL)");
        Storer visits = table(
                "visits",
                object().field("t", time())
                        .field("d", string().format(Format.DATE))
                        .field("tags", array(string())));

        assertThat(rows(visits, "t", "count max:d"))
                .containsExactly("2020-12-31T23:30:00.123Z 2 2021-01-04", "null 1 null");
        assertThat(rows(
                        visits,
                        "hour:t week:d",
                        "count",
                        ZoneId.of("Europe/Berlin"),
                        name -> field(visits, List.of(), name)))
                .containsExactly("2021-01-01T00 2020-W53 1", "2021-01-01T00 2021-W01 1", "null null 1");
        assertThat(rows(visits, "tags", "count sum:id")).containsExactly("a 1 1", "b 2 3", "null 1 3");
    }

    @Test
    void aFieldIsReachedThroughTheReferencesThatTheirFiltersAllow() {
        execute(
                "CREATE TABLE towns (id int PRIMARY KEY, name " + looseText() + ", tax text)",
                "INSERT INTO towns VALUES (1, 'Ulm', '1.5'), (2, 'ULM', '10')");
        Storer towns = table("towns", object().field("name", string()).field("tax", decimal()));
        Storer shops = documents(
                "shops",
                object().field("town", integer()).field("open", bool()).field("tags", array(string())),
                List.of(
                        ObjectValue.of("town", 1, "open", true, "tags", List.of("x", "y", "x")),
                        ObjectValue.of("town", 2, "open", true),
                        ObjectValue.of("town", 2, "open", false, "tags", List.of("x"))));
        Storer bills = documents(
                "bills",
                object().field("shop", integer()),
                Stream.of(0, 0, 1, 2, 9)
                        .map(shop -> ObjectValue.of("shop", shop))
                        .toList());
        Join shop = Join.toTarget(FieldPath.of("shop"), "shops", FieldPath.ID, Join.Visibility.STORED)
                .matching(Filter.equal("open", true));
        Join town = Join.toTarget(FieldPath.of("town"), "towns", FieldPath.ID, Join.Visibility.STORED)
                .matching(Filter.in(FieldPath.ID, List.of(Value.of(1), Value.of(2))));
        Function<String, RelatedField> fields = name ->
                name.equals("tags") ? field(shops, List.of(shop), name) : field(towns, List.of(shop, town), name);

        assertThat(rows(bills, "name", "count sum:tax", ZoneOffset.UTC, fields))
                .containsExactly("ULM 1 10", "Ulm 2 3.0", "null 2 0");
        assertThat(rows(bills, "tags", "count max:tax", ZoneOffset.UTC, fields))
                .containsExactly("null 3 10", "x 2 1.5", "y 2 1.5");
    }

    @Test
    void periodsAreThoseOfJavaInAllYears() {
        Random random = new Random(18);
        List<ZoneId> zones = Stream.of(
                        "UTC",
                        "-18:00",
                        "Europe/Amsterdam",
                        "America/Sao_Paulo",
                        "Australia/Lord_Howe",
                        "Africa/Casablanca",
                        "Pacific/Kiritimati")
                .map(ZoneId::of)
                .toList();
        List<Instant> times = new ArrayList<>(Stream.of(
                        "0000-01-01T00:00:00Z",
                        "0000-02-29T12:00:00Z",
                        "0300-03-01T00:00:00Z",
                        "9999-12-31T23:59:59.999Z")
                .map(Instant::parse)
                .toList());
        for (int i = 0; i < 200; i++) {
            Instant time = LocalDate.of(i % 2 == 0 ? random.nextInt(9_998) : random.nextInt(1_850, 2_100), 1, 1)
                    .atStartOfDay()
                    .toInstant(ZoneOffset.UTC)
                    .plusMillis(random.nextLong(Duration.ofDays(365).toMillis()));
            times.add(time);
            Optional.ofNullable(zones.get(i % zones.size()).getRules().nextTransition(time))
                    .ifPresent(change -> times.addAll(
                            List.of(change.getInstant(), change.getInstant().minusMillis(1))));
        }
        Storer events = documents(
                "events",
                object().field("t", time()),
                times.stream().map(time -> ObjectValue.of("t", time)).toList());

        for (ZoneId zone : zones) {
            assertThat(rows(
                            events,
                            "id year:t month:t week:t day:t hour:t",
                            "",
                            zone,
                            name -> field(events, List.of(), name)))
                    .as("%s", zone)
                    .isEqualTo(IntStream.range(0, times.size())
                            .mapToObj(i -> Stream.of(Aggregation.Period.values())
                                    .map(period -> period.label(LocalDateTime.ofInstant(times.get(i), zone)))
                                    .collect(Collectors.joining(" ", i + " ", "")))
                            .sorted()
                            .toList());
        }
    }

    @Test
    void aDoubleKeepsAllItsDigits() {
        List<Value> numbers = new Random(18)
                .longs(2_000)
                .mapToDouble(Double::longBitsToDouble)
                .filter(Double::isFinite)
                .mapToObj(Value::of)
                .toList();
        Storer readings = documents(
                "readings",
                object().field("x", number()).field("all", array(number())),
                numbers.stream()
                        .map(number -> ObjectValue.of("x", number, "all", List.of(number)))
                        .toList());

        assertThat(rows(readings, "x all", ""))
                .isEqualTo(numbers.stream()
                        .map(number -> number + " " + number)
                        .sorted()
                        .toList());
        assertThat(new BigDecimal(rows(readings, "", "sum:x").getFirst()))
                .isEqualByComparingTo(numbers.stream()
                        .map(number -> new BigDecimal(number.toString()))
                        .reduce(BigDecimal.ZERO, BigDecimal::add));
    }

    @Test
    void aCompositeIdIsLeftToTheCaller() {
        execute("CREATE TABLE pairs (a int, b int, PRIMARY KEY (a, b))", "INSERT INTO pairs VALUES (1, 1), (1, 2)");
        Storer pairs = open(Resource.of(
                        "pairs",
                        object().field("id", string())
                                .field("a", integer().required())
                                .field("b", integer().required()))
                .table("pairs")
                .key(List.of("a", "b")));
        Aggregation byId = new Aggregation(
                Filter.all(),
                List.of(new Aggregation.Group(field(pairs, List.of(), "id"), Optional.empty())),
                List.of(),
                ZoneOffset.UTC,
                9);

        assertThat(rows(pairs, "a", "sum:b")).containsExactly("1 3");
        assertThat(pairs.aggregate(CONTEXT, byId, row -> {})).isFalse();
    }
}
