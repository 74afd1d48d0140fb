package dev.lamina.testkit;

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
import dev.lamina.model.Aggregation.Group;
import dev.lamina.model.Aggregation.Measure;
import dev.lamina.model.Aggregation.Period;
import dev.lamina.model.Aggregation.Statistic;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.RelatedField;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Forms;
import dev.lamina.storage.Item;
import dev.lamina.storage.Storer;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Gives the tests of aggregates a resource with a field of each kind, and a short way to write an aggregation. */
abstract class AggregateTestBase extends ContractTestBase {
    private static final Resource SALES = Resource.of(
            "sales",
            object().field("id", string())
                    .field("batch", integer().filterable())
                    .field("s", string().nullable())
                    .field("n", integer().nullable())
                    .field("x", number())
                    .field("b", bool())
                    .field("t", time())
                    .field("day", string())
                    .field("price", decimal())
                    .field("size", object().field("w", integer()).nullable())
                    .field("tags", array(string().nullable()))
                    .field("times", array(time()))
                    .field("parts", array(object().field("qty", integer()).field("codes", array(string())))));

    private static final Map<String, Kind> ELEMENTS =
            Map.of("tags", Kind.STRING, "times", Kind.TIME, "parts.qty", Kind.NUMBER, "parts.codes", Kind.STRING);

    final Storer sales = open(storage, SALES);
    final List<ObjectValue> stored = new ArrayList<>();

    AggregateTestBase(StorerContract contract) {
        super(contract);
    }

    /** Stores documents that are written with single quotes and without an id. Nothing validates them. */
    void store(String... documents) {
        store(Stream.of(documents)
                .map(json -> Json.read(json.replace('\'', '"')).asObject())
                .toList());
    }

    void store(List<ObjectValue> documents) {
        List<Item> items = new ArrayList<>();
        for (ObjectValue document : documents) {
            stored.add(Forms.stored(sales.layout().shape(), document.with("id", "i" + stored.size()))
                    .asObject());
            items.add(new Item(stored.getLast(), "tag", Instant.EPOCH));
        }
        sales.insert(context(), items);
    }

    /** Reads groups such as {@code s month:t}, and measures such as {@code count sum:n}. */
    Aggregation aggregation(String groups, String measures, String zone) {
        return new Aggregation(
                Filter.all(),
                words(groups)
                        .map(parts -> new Group(
                                field(parts.getLast()),
                                parts.size() == 1
                                        ? Optional.empty()
                                        : Optional.of(
                                                Period.valueOf(parts.getFirst().toUpperCase(Locale.ROOT)))))
                        .toList(),
                words(measures)
                        .map(parts -> new Measure(
                                Statistic.valueOf(parts.getFirst().toUpperCase(Locale.ROOT)),
                                parts.size() == 1 ? Optional.empty() : Optional.of(field(parts.getLast()))))
                        .toList(),
                ZoneId.of(zone),
                10_000);
    }

    private static Stream<List<String>> words(String text) {
        return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty()).map(word -> List.of(word.split(":", -1)));
    }

    private RelatedField field(String name) {
        FieldPath path = FieldPath.of(name);
        return new RelatedField(
                List.of(),
                path,
                sales.layout()
                        .shape()
                        .scalarKind(path)
                        .or(() -> Optional.ofNullable(ELEMENTS.get(name)))
                        .orElseThrow());
    }

    ReferenceAggregator reference(Aggregation aggregation) {
        return new ReferenceAggregator(sales.layout().shape(), aggregation);
    }

    /** Returns the store's rows. A store that need not aggregate may decline, which ends the test. */
    List<List<Value>> rows(Aggregation aggregation) {
        List<List<Value>> rows = new ArrayList<>();
        if (!sales.aggregate(context(), aggregation, rows::add)) {
            assertThat(rows).as("the rows of a store that declined").isEmpty();
            assertThat(contract.aggregates())
                    .as("the store declined %s", aggregation)
                    .isFalse();
            Assumptions.abort("this store leaves aggregates to Lamina, which reads the items");
        }
        return rows.stream().map(reference(aggregation)::normalized).toList();
    }

    /** Returns the store's rows, once they are known to be those of the reference. */
    List<List<Value>> checkedRows(Aggregation aggregation) {
        ReferenceAggregator reference = reference(aggregation);
        List<List<Value>> rows = rows(aggregation);
        assertThat(rows)
                .as("%s", aggregation)
                .containsExactlyInAnyOrderElementsOf(reference.rows(stored).stream()
                        .map(reference::normalized)
                        .toList());
        return rows;
    }
}
