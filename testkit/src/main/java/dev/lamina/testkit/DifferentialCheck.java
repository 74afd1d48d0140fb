package dev.lamina.testkit;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.query.text.QueryPrinter;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.storage.Storage;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs random writes and queries on a random schema through the use cases, and compares each result with a map and the
 * {@link ReferenceEvaluator}. A negative seed adds searches, decimals and texts that ignore case. The other seeds give what they
 * always have, because some of them are regression tests.
 */
final class DifferentialCheck {
    private static final int QUERIES_PER_SCHEMA = 100;
    private static final int SCHEMAS_PER_DATABASE = 20;
    private static final List<String> GROUPS = List.of("g1", "g2", "g3");

    private final RandomValues generator;
    private final RandomSchema randomSchema;
    private final Endpoint groups;
    private final Endpoint items;
    private final boolean nested;
    private final boolean hasText;
    private final Map<Value, ObjectValue> expected = new HashMap<>();

    private DifferentialCheck(Storage storage, long seed, Set<StandInLimitation> flaws) {
        this.generator = new RandomValues(seed * 0x9E3779B97F4A7C15L, flaws);
        this.hasText = seed < 0;
        this.randomSchema = RandomSchema.record(
                generator, 2, 6, hasText && storage.maintenance().isPresent());
        this.nested = generator.oneIn(2);
        String name = "r" + Long.toUnsignedString(seed);
        ObjectType schema = randomSchema
                .fields(true)
                .field("id", string().sortable())
                .field("group", string())
                .field("text", hasText ? string().searchable() : string())
                .field("code", integer().unique());
        Resource inner = Resource.of(nested ? "items" : name + "-items", schema).allModes();
        Resource outer = Resource.of(name, object().field("id", string()));
        Api.Builder builder = Api.builder().storage(storage);
        Api api = (nested
                        ? builder.resource(outer.resource(inner.parent("group")))
                        : builder.resource(outer).resource(inner))
                .open();
        this.groups = api.resource(name);
        this.items = api.resource(nested ? name + ".items" : inner.name());
        GROUPS.forEach(id -> groups.create(ObjectValue.of("id", id)));
    }

    static void run(StorerContract contract, long firstSeed, int queries) {
        int schemas = Math.ceilDiv(queries, QUERIES_PER_SCHEMA);
        for (int first = 0; first < schemas; first += SCHEMAS_PER_DATABASE) {
            String url = contract.newDatabase();
            try (Storage storage = StorageProvider.of(url).open(url)) {
                for (int i = first; i < Math.min(schemas, first + SCHEMAS_PER_DATABASE); i++) {
                    try {
                        new DifferentialCheck(storage, firstSeed + i, contract.flaws()).run();
                    } catch (AssertionError | RuntimeException difference) {
                        throw new AssertionError(
                                "with -Dlamina.seed=" + (firstSeed + i) + ": " + difference, difference);
                    }
                }
            }
        }
    }

    private void run() {
        createAll(IntStream.range(0, 30)
                .mapToObj(i -> document().with("id", generator.text() + i).with("code", 1000 + i))
                .toList());
        for (int i = 0; i < QUERIES_PER_SCHEMA; i++) {
            if (generator.oneIn(4)) {
                write();
            }
            query();
        }
        assertThat(plain(items.list(options().limit(1000)))).isEqualTo(select(Filter.all(), List.of(), 0, 1000));
    }

    private ObjectValue document() {
        Value id = expected.isEmpty() || generator.oneIn(2)
                ? Value.of(generator.text() + generator.below(40))
                : generator.pick(select(Filter.all(), List.of(), 0, 1000)).get("id");
        return randomSchema
                .present(generator)
                .asObject()
                .with("id", id)
                .with("group", generator.pick(GROUPS))
                .with("text", hasText ? RandomSearch.text(generator, 5) : "")
                .with("code", generator.below(60));
    }

    private void write() {
        ObjectValue document = document();
        Value id = document.get("id");
        ObjectValue present = expected.get(id);
        switch (generator.below(6)) {
            case 0, 1 -> createAll(generator.some(1, 3, this::document));
            case 2 -> store(List.of(document), true, () -> items.put(id, document, options()));
            case 3 -> {
                if (present != null) {
                    ObjectValue patched = ObjectValue.builder()
                            .putAll(present.members())
                            .putAll(document.members())
                            .build();
                    store(List.of(patched), true, () -> items.patch(id, new Patch.Fields(document), options()));
                }
            }
            case 4 -> {
                if (expected.remove(id) != null) {
                    items.delete(id, options());
                }
            }
            default -> {
                Filter filter = randomSchema.filter(generator, 1);
                List<SortKey> sort = sort();
                int skip = generator.below(3);
                List<ObjectValue> doomed = select(filter, sort, skip, 2);
                assertThat(items.clear(ask(filter, sort).skip(skip).limit(2)))
                        .as(QueryPrinter.filter(filter))
                        .isEqualTo(doomed.size());
                doomed.forEach(gone -> expected.remove(gone.get("id")));
            }
        }
    }

    private void createAll(List<ObjectValue> documents) {
        store(documents, false, () -> items.createAll(documents, options()));
    }

    private void store(List<ObjectValue> documents, boolean replacing, Runnable write) {
        Map<Value, ObjectValue> after = new HashMap<>(expected);
        documents.forEach(
                document -> after.put(document.get("id"), document.plain().asObject()));
        boolean idsFree = replacing || after.size() == expected.size() + documents.size();
        if (idsFree
                && after.values().stream()
                                .map(document -> document.get("code"))
                                .distinct()
                                .count()
                        == after.size()) {
            write.run();
            expected.putAll(after);
        } else {
            assertThatThrownBy(write::run)
                    .isInstanceOfSatisfying(
                            LaminaException.class,
                            refusal -> assertThat(refusal.failure()).isEqualTo(Failure.DUPLICATE));
        }
    }

    private void query() {
        Filter filter = generator.oneIn(10) ? Filter.all() : randomSchema.filter(generator, 2);
        List<SortKey> sort = sort();
        int skip = generator.oneIn(3) ? generator.below(4) : 0;
        int limit = generator.oneIn(2) ? 1 + generator.below(8) : 1000;
        String what = "filter=%s sort=%s skip=%d limit=%d".formatted(QueryPrinter.filter(filter), sort, skip, limit);
        if (nested && generator.oneIn(4)) {
            String fields = "id,items(filter:%s,sort:%s,skip:%d,limit:%d)"
                    .formatted(
                            Texts.quote(QueryPrinter.filter(filter)),
                            Texts.quote(QueryPrinter.sort(SortKey.total(sort))),
                            skip,
                            limit);
            for (ObjectValue group : plain(groups.list(options().fields(fields)))) {
                assertSame(
                        what,
                        group.get("items").asList(),
                        select(filter.and(Filter.equal("group", group.get("id"))), sort, skip, limit));
            }
            return;
        }
        String group = generator.pick(GROUPS);
        boolean confined = nested && generator.oneIn(2);
        Endpoint endpoint = confined ? groups.under(group, "items") : items;
        String search = hasText && generator.oneIn(3) ? RandomSearch.text(generator, 2) : "";
        List<ObjectValue> all =
                select(confined ? filter.and(Filter.equal("group", group)) : filter, sort, 0, 1000).stream()
                        .filter(document -> RandomSearch.matches(
                                search, document.get("text").asString()))
                        .toList();
        Options asked = hasText ? ask(filter, sort).search(search) : ask(filter, sort);
        Page page = endpoint.list(asked.skip(skip).limit(limit).total(true));
        List<ObjectValue> walked = new ArrayList<>(plain(page));
        OptionalLong total = page.total();
        while (page.next().isPresent() && walked.size() <= all.size()) {
            page = endpoint.list(
                    asked.limit(Math.min(1000, limit * 2)).cursor(page.next().get()));
            walked.addAll(plain(page));
        }
        assertSame(what + " q=" + search, walked, all.stream().skip(skip).toList());
        assertThat(total).as(what).hasValue(all.size());
    }

    private void assertSame(String what, List<? extends Value> found, List<ObjectValue> wanted) {
        List<ObjectValue> odd = expected.values().stream()
                .filter(document -> found.contains(document) != wanted.contains(document))
                .limit(2)
                .toList();
        assertThat(found.equals(wanted))
                .withFailMessage(() -> "%s%n found %s%n wanted %s%n among the differences: %s"
                        .formatted(what, ids(found), ids(wanted), odd))
                .isTrue();
    }

    private static List<Value> ids(List<? extends Value> documents) {
        return documents.stream().map(document -> document.asObject().get("id")).toList();
    }

    private List<SortKey> sort() {
        List<String> paths = Stream.concat(randomSchema.sortable("").stream(), Stream.of("id"))
                .toList();
        return generator.some(0, 3, () -> generator.pick(paths)).stream()
                .distinct()
                .map(path -> new SortKey(FieldPath.of(path), generator.oneIn(2)))
                .toList();
    }

    private static Options ask(Filter filter, List<SortKey> sort) {
        Options options = options().filter(QueryPrinter.filter(filter));
        return sort.isEmpty() ? options : options.sort(QueryPrinter.sort(sort));
    }

    private List<ObjectValue> select(Filter filter, List<SortKey> sort, int skip, int limit) {
        return expected.values().stream()
                .filter(document -> ReferenceEvaluator.matches(filter, document))
                .sorted(ReferenceEvaluator.order(sort))
                .skip(skip)
                .limit(limit)
                .toList();
    }

    private static List<ObjectValue> plain(Page page) {
        return page.documents().stream()
                .map(document -> document.plain().asObject())
                .toList();
    }
}
