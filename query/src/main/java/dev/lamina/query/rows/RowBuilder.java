package dev.lamina.query.rows;

import dev.lamina.call.Import;
import dev.lamina.error.Issues;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** Assembles one row of an import from the values of its columns, each of which has the path of a field. */
final class RowBuilder {
    private final ObjectValue.Builder document = ObjectValue.builder();
    private final Map<String, ObjectValue> nested = new LinkedHashMap<>(0);
    private final Set<String> blank = new HashSet<>(0);
    private final Issues issues = new Issues();

    void put(List<String> path, Value value) {
        if (path.size() > 1) {
            nested.put(path.getFirst(), with(nested.get(path.getFirst()), path.subList(1, path.size()), value));
        } else {
            document.put(path.getFirst(), value);
        }
    }

    void putAll(ObjectValue members) {
        document.putAll(members.members());
    }

    void putBlank(List<String> path) {
        blank.add(path.getFirst());
    }

    /** A mark for a missing value is null if the field takes null, and otherwise the same as an empty cell. */
    void putMissing(List<String> path, Shape field) {
        if (field.allows(Kind.NULL)) {
            put(path, NullValue.NULL);
        } else {
            putBlank(path);
        }
    }

    void refuse(List<String> path, String issue) {
        issues.add(String.join(".", path), issue);
    }

    Import.Row build(long line, ToIntFunction<String> columnOf) {
        return new Import.Row(line, document.putAll(nested).build(), blank, issues, columnOf);
    }

    private static ObjectValue with(@Nullable Value holder, List<String> path, Value value) {
        ObjectValue object = holder instanceof ObjectValue present ? present : ObjectValue.EMPTY;
        return object.with(
                path.getFirst(),
                path.size() == 1 ? value : with(object.find(path.getFirst()), path.subList(1, path.size()), value));
    }
}
