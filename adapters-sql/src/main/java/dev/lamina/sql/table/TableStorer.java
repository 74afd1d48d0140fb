package dev.lamina.sql.table;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.Lists;
import dev.lamina.model.Aggregation;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.query.match.FilterPredicates;
import dev.lamina.query.sql.AggregateStatement;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.JoinedTable;
import dev.lamina.query.sql.Sql;
import dev.lamina.query.sql.TableLookups;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.sql.engine.BoundedReader;
import dev.lamina.sql.engine.JoinOperands;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Storer;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Reads and writes the rows of an existing table or view as items. Such a table has no tag column, so the tag is a
 * digest of the row, and a condition on the tag is checked while the row is locked. This also detects writes by other
 * programs.
 */
public final class TableStorer implements Storer {

    private static final int IDS_PER_DELETE = 1_000;

    private final SqlExecutor executor;
    private final Layout layout;
    private final TableMetadata relation;
    private final TableRowMapping row;
    private final TableStatements statements;
    private final ConstraintErrors constraintErrors;
    private final TableInserts inserts;
    private final ColumnSampler sampler;
    private final TableOmissions omissions;
    private final TypedOperands operands;
    private final JoinOperands joinOperands;
    private final Set<String> looseFields;
    private final List<String> repeatsOfId;
    private final TableReads reads;

    /**
     * @param indexes the columns of the ascending indexes
     * @param secret is mixed into each tag
     */
    public TableStorer(
            SqlExecutor executor,
            Layout layout,
            TableMetadata relation,
            TableRowMapping row,
            Set<String> looseFields,
            List<List<String>> indexes,
            String secret,
            Function<String, JoinedTable> tables) {
        this.executor = executor;
        this.layout = layout;
        this.relation = relation;
        this.row = row;
        this.statements = new TableStatements(
                row,
                layout.shape(),
                relation.sql(),
                relation.lockable(),
                relation.hasTriggers(),
                relation.keepsUnique(row.keyColumns()),
                tables);
        this.looseFields = looseFields;
        this.repeatsOfId = row.fields().keySet().stream()
                .filter(name -> row.key().size() == 1 && TableRowMapping.repeatsId(layout.shape(), name))
                .toList();
        this.operands = new TypedOperands(executor, relation, row, statements);
        this.joinOperands = new JoinOperands(tables);
        this.sampler = new ColumnSampler(executor, row, statements);
        this.omissions = new TableOmissions(executor, relation, row, statements, looseFields);
        this.constraintErrors = new ConstraintErrors(executor.database().relations(), relation, row, layout);
        Optional<TableLookups> lookups = relation.keepsUnique(row.keyColumns())
                ? TableLookups.of(row, relation.sql(), layout, indexes)
                : Optional.empty();
        this.reads = new TableReads(executor, layout, row, statements, lookups, omissions, secret);
        this.inserts = new TableInserts(this, reads, executor, relation, row, statements, constraintErrors, sampler);
        sampler.sampleAtStart();
    }

    public JoinedTable joined() {
        return statements.joined(looseFields);
    }

    @Override
    public Set<String> looseFields() {
        return looseFields;
    }

    @Override
    public Layout layout() {
        return layout;
    }

    @Override
    public void find(Context context, Query query, Consumer<Item> consumer) {
        List<Filter> onTag = new ArrayList<>();
        List<Filter> others = new ArrayList<>();
        query.filter().conjuncts().forEach(part -> (isOfTag(part) ? onTag : others).add(part));
        Predicate<Item> tagged = onTag.isEmpty() ? any -> true : FilterPredicates.ofItems(Filter.allOf(onTag));
        Query rest = query.filter(operands.withPossibleIds(context, Filter.allOf(others)));
        try {
            reads.find(context, rest, item -> {
                if (tagged.test(item)) {
                    consumer.accept(item);
                }
            });

        } catch (LaminaException failure) {
            throw joinOperands.explain(operands.explain(failure, rest), rest.filter());
        }
        if (query.filter().ids().isEmpty()) {
            omissions.searchNullKeys(context);
        }
    }

    private static boolean isOfTag(Filter filter) {
        return filter instanceof Filter.Where where && where.path().equals(FieldPath.TAG);
    }

    static Query byId(Value id) {
        return Query.where(Filter.in(FieldPath.ID, List.of(id)));
    }

    @Override
    public long count(Context context, Filter filter) {
        try {
            return executor.count(context, statements.count(operands.withPossibleIds(context, filter)));
        } catch (LaminaException failure) {
            throw joinOperands.explain(operands.explain(failure, Query.where(filter)), filter);
        }
    }

    @Override
    public boolean aggregate(Context context, Aggregation aggregation, Consumer<List<Value>> rows) {
        Filter filter = aggregation.filter();
        try {
            Optional<AggregateStatement> statement =
                    statements.aggregate(aggregation.filter(operands.withPossibleIds(context, filter)), looseFields);
            statement.ifPresent(present -> new BoundedReader(executor).forEach(context, present, rows));
            return statement.isPresent();
        } catch (LaminaException failure) {
            throw joinOperands.explain(operands.explain(failure, Query.where(filter)), filter);
        }
    }

    @Override
    public List<Item> insert(Context context, List<Item> items) {
        return executor.transaction(context, inside -> inserts.run(inside, items));
    }

    Set<String> keyFields() {
        return row.key().stream().map(ColumnField::name).collect(Collectors.toSet());
    }

    /** Returns the fields that show the id's column a second time, as a reference. */
    List<String> repeatsOfId() {
        return repeatsOfId;
    }

    /** A composite id fills in its fields, and must agree with them. So must a field that repeats the id. */
    ObjectValue withKey(ObjectValue document, String prefix) {
        for (String name : repeatsOfId) {
            if (document.has(name) && !document.get(name).equals(document.find("id"))) {
                throw LaminaException.invalidDocument(Issues.of(Issues.join(prefix, name), "must equal the id"));
            }
        }
        if (row.fields().containsKey("id") || !document.has("id")) {
            return document;
        }
        ObjectValue named = row.fieldsOf(document.get("id"))
                .orElseThrow(() -> LaminaException.invalidDocument(Issues.of(
                        Issues.join(prefix, "id"),
                        "must be " + row.key().stream().map(ColumnField::name).collect(Collectors.joining(",")))));
        Issues issues = new Issues();
        named.members().forEach((name, value) -> {
            if (document.has(name) && !document.get(name).equals(value)) {
                issues.add(Issues.join(prefix, name), "must be " + value + ", as in the id");
            }
        });
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
        return ObjectValue.builder()
                .putAll(document.members())
                .putAll(named.members())
                .build();
    }

    static void requireFit(List<ColumnField> written, boolean restores, ObjectValue document, String prefix) {
        Issues issues = new Issues();
        for (ColumnField field : written) {
            Value value = document.find(field.name());
            ((field.column().generated() && !restores)
                            ? Optional.of("read-only")
                            : value == null || value instanceof NullValue
                                    ? Optional.<String>empty()
                                    : field.fault(value))
                    .ifPresent(fault -> issues.add(Issues.join(prefix, field.name()), fault));
        }
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
    }

    /** Only the changed columns are set, so the others keep any precision that a document cannot represent. */
    @Override
    public Optional<Item> replace(Context context, Item item, Filter expected) {
        ObjectValue document = withKey(item.document(), "");
        return executor.transaction(context, inside -> {
            List<Item> held = held(inside, byId(item.id()).and(expected));
            if (held.isEmpty()) {
                return Optional.empty();
            }
            List<ColumnField> changed = row.fields().values().stream()
                    .filter(field -> !Objects.equals(
                            document.find(field.name()),
                            held.getFirst().document().find(field.name())))
                    .filter(field -> !field.column().generated() || document.has(field.name()))
                    .toList();
            sampler.sampleBeforeWriting(inside, changed, document);
            requireFit(changed, false, document, "");
            requireDigitsKept(inside, item.id(), changed, document);
            long rows = changed.isEmpty()
                    ? held.size()
                    : write(inside, statements.update(item.id(), changed, document), changed);
            if (rows > 1) {
                throw new LaminaException(Failure.DUPLICATE, "Several rows of " + layout.name() + " have this id");
            }
            return Optional.of(
                    list(inside, byId(item.id())).stream().findFirst().orElse(item));
        });
    }

    @Override
    public long delete(Context context, Query query) {
        if (!query.isWindowed()
                && query.after().isEmpty()
                && query.filter().conjuncts().stream().noneMatch(TableStorer::isOfTag)) {
            return write(context, statements.delete(query.filter()), List.of());
        }
        return executor.transaction(context, inside -> {
            List<Value> ids = held(inside, query).stream().map(Item::id).toList();
            long rows = Lists.partition(ids, IDS_PER_DELETE).stream()
                    .mapToLong(some -> write(inside, statements.delete(Filter.in(FieldPath.ID, some)), List.of()))
                    .sum();
            if (rows > ids.size()) {
                throw new LaminaException(Failure.DUPLICATE, "Several rows of " + layout.name() + " have one id");
            }
            return rows;
        });
    }

    private List<Item> held(Context context, Query query) {
        if (!relation.lockable()) {
            throw constraintErrors.notWritable();
        }
        return list(context, query.hold(Query.Hold.EXCLUSIVE));
    }

    private long write(Context context, Sql sql, List<ColumnField> written) {
        try {
            return executor.write(context, sql);
        } catch (LaminaException failure) {
            throw constraintErrors.explain(failure, written, "");
        }
    }

    private void requireDigitsKept(Context inside, Value id, List<ColumnField> changed, ObjectValue document) {
        List<String> compound = changed.stream()
                .map(ColumnField::name)
                .filter(name -> document.find(name) instanceof ObjectValue || document.find(name) instanceof ListValue)
                .toList();
        if (!compound.isEmpty()) {
            reads.raws(
                    inside,
                    statements.select(byId(id)),
                    SqlExecutor.Access.READ,
                    raws -> compound.forEach(name -> {
                        if (JsonPrecision.wouldChange(raws.getOrDefault(name, ""), document.get(name))) {
                            throw LaminaException.invalidDocument(Issues.of(
                                    name,
                                    "holds a number with more digits than are shown, which this write would round"));
                        }
                    }));
        }
    }
}
