package dev.lamina.query.rows;

import dev.lamina.call.Import;
import dev.lamina.error.Issues;
import dev.lamina.query.json.JsonStreamReader;
import dev.lamina.resource.Limits;
import dev.lamina.value.ObjectValue;
import java.util.Set;
import java.util.function.Consumer;

/** Reads the objects of a JSON array or an NDJSON file as rows. */
public record JsonRows(TextDecoder text, Limits limits) implements Import.Source {
    @Override
    public void read(Consumer<Import.Row> consumer) {
        text.read(reader -> {
            JsonStreamReader.read(
                    reader,
                    limits,
                    (value, line, column) -> consumer.accept(new Import.Row(
                            line,
                            value instanceof ObjectValue object ? object : ObjectValue.EMPTY,
                            Set.of(),
                            value instanceof ObjectValue ? new Issues() : Issues.of("", "not an object"),
                            path -> column)));
            return reader;
        });
    }
}
