package dev.lamina.query.rows;

import dev.lamina.call.Import;
import dev.lamina.error.Issues;
import dev.lamina.query.json.JsonStreamReader;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the objects of a JSON array or an NDJSON file as rows. The top-level keys are the columns.
 *
 * @param onInexactNumber if it is given, a number that would be rounded is read as a string, and it gets the line
 */
public record JsonRows(
        TextDecoder text,
        Shape shape,
        FileOptions fileOptions,
        Limits limits,
        Consumer<String> notices,
        @Nullable LongConsumer onInexactNumber)
        implements Import.Source {
    @Override
    public void read(Consumer<Import.Row> consumer) {
        int aboveJson = text.endOfJsonFence();
        Set<String> unseen = new LinkedHashSet<>(fileOptions.columns().byName().keySet());
        boolean isPlain = unseen.isEmpty() && fileOptions.nulls().isEmpty();
        text.read(whole -> {
            Reader json = aboveJson == 0 ? whole : new FencedJsonReader(whole, aboveJson, notices);
            JsonStreamReader.read(json, limits, onInexactNumber, (value, line, column) -> {
                if (!(value instanceof ObjectValue object)) {
                    consumer.accept(new Import.Row(
                            line, ObjectValue.EMPTY, Set.of(), Issues.of("", "not an object"), path -> column));
                } else if (isPlain) {
                    consumer.accept(new Import.Row(line, object, Set.of(), new Issues(), path -> column));
                } else {
                    unseen.removeIf(object::has);
                    consumer.accept(mapped(object, line, column));
                }
            });
            return whole;
        });
        if (!unseen.isEmpty()) {
            throw TextDecoder.unreadable(
                    0,
                    "no object has the key " + Texts.quote(unseen.iterator().next()) + " for "
                            + fileOptions.mapFlag(unseen.iterator().next()));
        }
    }

    private Import.Row mapped(ObjectValue object, long line, int column) {
        RowBuilder row = new RowBuilder();
        List<List<String>> earlier = new ArrayList<>();
        Set<String> roots = new HashSet<>();
        for (Map.Entry<String, Value> member : object.members().entrySet()) {
            String field = fileOptions.columns().byName().get(member.getKey());
            if (field != null && field.isEmpty()) {
                continue;
            }
            List<String> path = field == null ? List.of(member.getKey()) : List.of(field.split("\\.", -1));
            if (!roots.add(path.getFirst()) && earlier.stream().anyMatch(other -> HeaderRow.overlap(other, path))) {
                row.refuse(path, "two keys are mapped to this field");
            } else if (member.getValue() instanceof StringValue mark && fileOptions.isNull(mark.value())) {
                row.putMissing(path, HeaderRow.shapeAt(shape, path));
            } else {
                row.put(path, member.getValue());
            }
            earlier.add(path);
        }
        return row.build(line, path -> column);
    }
}
