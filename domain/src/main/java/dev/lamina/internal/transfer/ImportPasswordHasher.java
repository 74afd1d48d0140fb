package dev.lamina.internal.transfer;

import dev.lamina.call.Import;
import dev.lamina.internal.call.Call;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Item;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Hashes the passwords of an import's rows before their transaction begins, since that is slow. An import keeps a hash as it is. */
final class ImportPasswordHasher {
    private ImportPasswordHasher() {}

    static List<Import.Row> apply(Call call, List<Import.Row> rows, boolean upsert) {
        Shape shape = call.node().shape();
        if (!shape.contains(part -> part.verifier() != null)) {
            return rows;
        }
        List<Item> validated = new ImportBatch(call, rows, upsert, false, (target, id) -> true).items;
        return IntStream.range(0, rows.size())
                .mapToObj(i -> {
                    Import.Row row = rows.get(i);
                    ObjectValue document = withHashes(
                                    shape, row.document(), validated.get(i).document())
                            .asObject();
                    return new Import.Row(row.line(), document, row.blank(), row.issues(), row.columnOf());
                })
                .toList();
    }

    /** Returns the given value, with each password in the form that validation gave it. */
    private static Value withHashes(@Nullable Shape shape, Value given, @Nullable Value validated) {
        if (shape == null) {
            return given;
        }
        if (given instanceof ObjectValue object && validated instanceof ObjectValue valid) {
            return object.map((key, member) -> withHashes(shape.member(key), member, valid.find(key)));
        }
        if (given instanceof ListValue list
                && validated instanceof ListValue valid
                && list.elements().size() == valid.elements().size()) {
            return new ListValue(IntStream.range(0, list.elements().size())
                    .mapToObj(i -> withHashes(
                            shape.items(),
                            list.elements().get(i),
                            valid.elements().get(i)))
                    .toList());
        }
        return shape.verifier() != null && given instanceof StringValue && validated instanceof StringValue
                ? validated
                : given;
    }
}
