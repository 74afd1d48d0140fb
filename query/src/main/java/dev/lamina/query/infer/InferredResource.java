package dev.lamina.query.infer;

import dev.lamina.call.Import;
import dev.lamina.error.LaminaException;
import dev.lamina.query.rows.ColumnMap;
import dev.lamina.query.rows.CsvRows;
import dev.lamina.query.rows.CsvTable;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.JsonRows;
import dev.lamina.query.rows.TextDecoder;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.value.ObjectValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;

/**
 * Holds the fields that fit a file, and reads the file's rows into them with the readers of an import.
 *
 * @param fields the value of the key {@code fields} in a definition
 * @param unmatched the columns that the user mapped and this file does not have
 * @param rows gives the rows, for the shape that the fields compile to
 */
public record InferredResource(ObjectValue fields, List<String> unmatched, Function<Shape, Import.Source> rows) {
    public boolean hasIntegerIds() {
        return fields.get("id") instanceof ObjectValue id
                && id.get("type").asString().equals("integer");
    }

    /**
     * @param notices is told about everything that is skipped, changed or left in doubt
     * @param progress receives the number of rows that were read so far
     * @throws LaminaException when the file cannot be read as rows
     */
    public static InferredResource of(
            TextDecoder text, FileOptions fileOptions, Limits limits, Consumer<String> notices, LongConsumer progress) {
        FileSurvey survey = new FileSurvey(fileOptions, limits, notices, progress);
        if (!text.isJson()) {
            CsvTable.Header header = survey.readCsv(text);
            FieldPlan plan = new FieldPlan(survey.columns(), survey.rows(), notices);
            if (plan.names().stream().allMatch(String::isEmpty)) {
                throw TextDecoder.unreadable(0, "every column is skipped");
            }
            FileOptions fixed = fileOptions.withHeader(header).withColumns(new ColumnMap(Map.of(), plan.names()));
            return new InferredResource(
                    plan.fields(),
                    fileOptions.columns().missing(header.names()),
                    shape -> new CsvRows(text, shape, fixed, limits, toldAlready -> {}, () -> {}));
        }
        survey.readJson(text);
        if (survey.columns().isEmpty()) {
            throw TextDecoder.unreadable(0, "it has no data from which to infer fields");
        }
        FieldPlan plan = new FieldPlan(survey.columns(), survey.rows(), notices);
        List<String> keys = survey.columns().stream().map(Column::name).toList();
        Map<String, String> renamed = new LinkedHashMap<>();
        for (int i = 0; i < keys.size(); i++) {
            if (!keys.get(i).equals(plan.names().get(i)) || keys.get(i).isEmpty()) {
                renamed.put(keys.get(i), plan.names().get(i));
            }
        }
        FileOptions fixed = fileOptions.withColumns(new ColumnMap(renamed, List.of()));
        return new InferredResource(
                plan.fields(),
                fileOptions.columns().byName().keySet().stream()
                        .filter(key -> !keys.contains(key))
                        .toList(),
                shape -> new JsonRows(text, shape, fixed, limits, toldAlready -> {}, toldAlready -> {}));
    }
}
