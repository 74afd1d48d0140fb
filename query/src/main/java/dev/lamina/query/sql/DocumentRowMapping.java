package dev.lamina.query.sql;

import dev.lamina.model.FieldPath;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Maps a document's top-level fields to the cells of a row: here the id, the tag and a JSON column. */
record DocumentRowMapping(Dialect dialect, Layout layout, String qualifier) implements RowMapping {
    @Override
    public ValueExpression field(String name) {
        if (name.equals("id")) {
            return new ColumnExpression(qualifier + "id", layout.idKind(), dialect.document("NULL"));
        }
        if (name.equals(FieldPath.TAG.toString())) {
            return new ColumnExpression(qualifier + "tag", Kind.STRING, dialect.document("NULL"));
        }
        return dialect.document(qualifier + "document").member(name);
    }

    @Override
    public Optional<UnaryOperator<Value>> containment(FieldPath path) {
        return JsonContainment.of(layout.shape(), path);
    }

    @Override
    public Shape shape(String name) {
        return name.equals(FieldPath.TAG.toString())
                ? Shape.builder().kinds(Set.of(Kind.STRING)).build()
                : Forms.orAny(layout.shape().member(name));
    }

    /** Returns the SQL for a field of one scalar kind, with no array on the way. */
    String scalar(FieldPath path) {
        ValueExpression cell = field(path.keys().getFirst());
        for (String key : path.keys().subList(1, path.keys().size())) {
            cell = cell.member(key);
        }
        return cell.scalar(kind(path));
    }

    Kind kind(FieldPath path) {
        return layout.shape()
                .scalarKind(path)
                .orElseThrow(() -> new IllegalArgumentException(path + " is not one scalar"));
    }

    String order(List<SortKey> keys) {
        return keys.stream()
                .map(key -> scalar(key.path())
                        + dialect.direction(key.descending(), !key.path().equals(FieldPath.ID)))
                .collect(Collectors.joining(", "));
    }
}
