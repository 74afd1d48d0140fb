package dev.lamina.sql.table;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.query.sql.ColumnField;
import dev.lamina.query.sql.Sql;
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
import org.jdbi.v3.core.Handle;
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
        List<List<ColumnField>> written = new ArrayList<>();
        Set<ColumnField> sampled = new HashSet<>();
        for (Item item : items) {
            ObjectValue given = table.withKey(item.document(), prefix.apply(documents.size()));
            for (String repeat : table.repeatsOfId()) {
                given = given.without(repeat);
            }
            ObjectValue document = restores ? withoutComputed(given) : given;
            // No row has been written yet, so one sample for each field is enough.
            List<ColumnField> fields = fieldsOf(document);
            List<ColumnField> unsampled = new ArrayList<>(0);
            for (ColumnField field : fields) {
                if (field.needsSample() && !(document.get(field.name()) instanceof NullValue) && sampled.add(field)) {
                    unsampled.add(field);
                }
            }
            sampler.sampleBeforeWriting(inside, unsampled, document);
            TableStorer.requireFit(fields, restores, document, prefix.apply(documents.size()));
            written.add(fields);

            documents.add(document);
        }
        List<Item> stored = new ArrayList<>();
        while (stored.size() < documents.size()) {
            List<ColumnField> fields = written.get(stored.size());
            int end = stored.size() + 1;
            while (end < documents.size() && written.get(end).equals(fields)) {
                end++;
            }
            List<ObjectValue> alike = documents.subList(stored.size(), end);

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
        List<ColumnField> fields = new ArrayList<>(row.fields().size());
        for (ColumnField field : row.fields().values()) {
            if (document.has(field.name())) {
                fields.add(field);
            }
        }
        return fields;
    }

    /** Inserts all rows or none. After a refusal each row is inserted alone, which shows the faulty one. */
    private List<Item> together(Context inside, List<ColumnField> fields, List<ObjectValue> documents) {
        if (documents.size() < FEWEST_TOGETHER
                || fields.isEmpty()
                || relation.hasTriggers()
                || !statements.insertsMany()) {
            return List.of();
        }

        // With a nullable or composite key the rows must be read back, to see whether the database left it out or
        // changed it.
        boolean needsNoRows = inside.ignoresInserted()
                && row.key().size() == 1
                && !row.key().getFirst().column().nullable();
        return executor.run(inside, SqlExecutor.Access.WRITE, handle -> {
            List<Item> made = new ArrayList<>();
            handle.execute("SAVEPOINT together");
            try {
                made.addAll(insertAll(handle, fields, documents, needsNoRows));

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

    /** Returns fewer items than there are documents if the table passed over a row, or left one without a key. */
    private List<Item> insertAll(
            Handle handle, List<ColumnField> fields, List<ObjectValue> documents, boolean needsNoRows) {
        Sql sql = statements.insertAll(fields, documents, !needsNoRows);
        if (needsNoRows) {
            int count = JdbiSupport.bind(handle.createUpdate(sql.text()), sql).execute();
            return documents.stream().limit(count).map(Item::unstamped).toList();
        }
        List<Item> made = new ArrayList<>();
        JdbiSupport.query(handle, sql, result -> {
            Item item = reads.itemIfKeyed(result);
            if (item != null) {
                made.add(item);
            }
        });
        return made;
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
