package dev.lamina.sql.table;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.TableRowMapping;
import dev.lamina.query.sql.TableStatements;
import dev.lamina.sql.engine.JdbiSupport;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.sql.engine.TableMetadata;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.DuplicateException;
import dev.lamina.storage.Item;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import org.jdbi.v3.core.JdbiException;

/** Inserts items into an existing table, in batches where the database allows it. */
record TableInserts(
        TableStorer table,
        TableReads reads,
        SqlExecutor executor,
        TableMetadata relation,
        TableRowMapping row,
        TableStatements statements,
        ConstraintErrors constraintErrors,
        ColumnSampler sampler) {
    /** A smaller batch would not make up for the cost of the savepoint. */
    private static final int FEWEST_TOGETHER = 4;

    List<Item> run(Context inside, List<Item> items) {
        // Only an import supplies values that the database would otherwise generate.
        boolean restores = inside.caller().standing() == Caller.Standing.SYSTEM;
        IntFunction<String> prefix = index -> items.size() == 1 ? "" : Integer.toString(index);
        List<ObjectValue> documents = new ArrayList<>();
        Set<ColumnField> sampled = new HashSet<>();
        for (Item item : items) {
            ObjectValue given = table.withKey(item.document(), prefix.apply(documents.size()));
            for (String repeat : table.repeatsOfId()) {
                given = given.without(repeat);
            }
            ObjectValue document = restores ? withoutComputed(given) : given;
            // No row has been written yet, so one sample for each field is enough.
            sampler.sampleBeforeWriting(
                    inside,
                    fieldsOf(document).stream()
                            .filter(field -> !(document.get(field.name()) instanceof NullValue) && sampled.add(field))
                            .toList(),
                    document);
            TableStorer.requireFit(fieldsOf(document), restores, document, prefix.apply(documents.size()));
            documents.add(document);
        }
        List<Item> stored = new ArrayList<>();
        while (stored.size() < documents.size()) {
            List<ColumnField> fields = fieldsOf(documents.get(stored.size()));
            List<ObjectValue> alike = documents.subList(stored.size(), documents.size()).stream()
                    .takeWhile(next -> fieldsOf(next).equals(fields))
                    .toList();
            List<Item> together = together(inside, fields, alike);
            stored.addAll(together);
            alike.stream()
                    .skip(together.size())
                    .forEach(document -> stored.add(alone(inside, document, prefix.apply(stored.size()), items)));
        }
        for (int i = 0; i < stored.size() && row.key().size() > 1; i++) {
            if (documents.get(i).has("id")
                    && !documents.get(i).get("id").equals(stored.get(i).id())) {
                throw LaminaException.invalidDocument(Issues.of(
                        Issues.join(prefix.apply(i), "id"),
                        "would be stored as " + stored.get(i).id()));
            }
        }
        if (restores) {
            advanceSequences(inside, documents);
        }
        return stored;
    }

    private ObjectValue withoutComputed(ObjectValue document) {
        ObjectValue kept = document;
        for (ColumnField field : row.fields().values()) {
            kept = field.column().generated() && !field.column().usesSequence() ? kept.without(field.name()) : kept;
        }
        return kept;
    }

    /**
     * Advances sequences past imported values. Otherwise the next insert by any program would get a value that is
     * taken.
     */
    private void advanceSequences(Context inside, List<ObjectValue> documents) {
        row.fields().values().stream()
                .filter(field -> field.column().usesSequence())
                .forEach(field -> documents.stream()
                        .map(document -> document.find(field.name()))
                        .flatMapToLong(value ->
                                value instanceof IntegerValue given ? LongStream.of(given.value()) : LongStream.empty())
                        .max()
                        .ifPresent(highest -> executor.run(
                                inside,
                                SqlExecutor.Access.WRITE,
                                handle -> JdbiSupport.query(
                                        handle, statements.advanceSequence(field, highest), result -> {}))));
    }

    private List<ColumnField> fieldsOf(ObjectValue document) {
        return row.fields().values().stream()
                .filter(field -> document.has(field.name()))
                .toList();
    }

    /** Inserts all rows or none. After a refusal each row is inserted alone, which shows the faulty one. */
    private List<Item> together(Context inside, List<ColumnField> fields, List<ObjectValue> documents) {
        if (documents.size() < FEWEST_TOGETHER
                || fields.isEmpty()
                || relation.hasTriggers()
                || !statements.insertsMany()) {
            return List.of();
        }

        return executor.run(inside, SqlExecutor.Access.WRITE, handle -> {
            List<Item> made = new ArrayList<>();
            handle.execute("SAVEPOINT together");
            try {
                JdbiSupport.query(handle, statements.insertAll(fields, documents), result -> {
                    Item item = reads.itemIfKeyed(result);
                    if (item != null) {
                        made.add(item);
                    }
                });

            } catch (JdbiException refused) {
                made.clear();
            }
            if (made.size() < documents.size()) {
                made.clear();
                handle.execute("ROLLBACK TO together");
            }
            handle.execute("RELEASE together");
            return made;
        });
    }

    private Item alone(Context inside, ObjectValue document, String prefix, List<Item> all) {
        List<Map<String, String>> given = new ArrayList<>();

        try {
            reads.raws(inside, statements.insert(document), SqlExecutor.Access.WRITE, given::add);
        } catch (LaminaException failure) {
            LaminaException refusal = constraintErrors.explain(failure, fieldsOf(document), prefix);
            // A PUT must learn that another writer took its id first, so that it can retry.
            throw refusal.failure() == Failure.DUPLICATE
                            && document.has("id")
                            && refusal.issues().keySet().equals(table.keyFields())
                    ? new DuplicateException(table.layout(), all)
                    : refusal;
        }
        if (given.isEmpty() || !given.getFirst().keySet().containsAll(table.keyFields())) {
            throw LaminaException.invalidDocument(
                    given.isEmpty()
                            ? Issues.of(prefix, "the table passed over it")
                            : Issues.of(Issues.join(prefix, "id"), "required"));
        }
        Item made = reads.item(given.getFirst());
        // A trigger may have changed it since.
        return relation.hasTriggers()
                ? table.list(inside, TableStorer.byId(made.id())).stream()
                        .findFirst()
                        .orElse(made)
                : made;
    }
}
