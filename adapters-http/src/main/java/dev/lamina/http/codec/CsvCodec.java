package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.query.rows.CsvRows;
import dev.lamina.query.rows.CsvWriter;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.TextDecoder;
import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Reads and writes CSV or TSV. Parameters of a body's Content-Type set the same options as the flags of an import. */
final class CsvCodec implements Codec {
    private final String mediaType;
    private final char delimiter;

    CsvCodec(String mediaType, char delimiter) {
        this.mediaType = mediaType;
        this.delimiter = delimiter;
    }

    @Override
    public List<String> mediaTypes() {
        return List.of(mediaType);
    }

    @Override
    public boolean writesRows() {
        return true;
    }

    @Override
    public boolean readsCharsets() {
        return true;
    }

    @Override
    public Value read(Payload payload) {
        FileOptions fileOptions;
        UnaryOperator<String> named = setting -> setting.equals("encoding") ? "charset" : setting;
        try {
            fileOptions = FileOptions.of(
                    setting -> payload.parameter(named.apply(setting)).stream().toList(),
                    (setting, value) -> named.apply(setting) + "=" + value + " in the Content-Type");
        } catch (InvalidValueException wrong) {
            throw new LaminaException(Failure.UNSUPPORTED_MEDIA_TYPE, wrong.issue());
        }
        // An answer cannot carry a notice about a guess, so the code page is never guessed here.
        TextDecoder text = new TextDecoder(() -> new ByteArrayInputStream(payload.bytes()), fileOptions, guess -> {
            throw Payload.malformed("not UTF-8; name its code page, as in charset=windows-1252 in the Content-Type");
        });
        List<Value> documents = new ArrayList<>();
        Issues issues = new Issues();
        // For the same reason, a closing total or a Markdown fence is not skipped here.
        new CsvRows(text, payload.shape(), fileOptions, payload.limits(), null, payload::countValue).read(row -> {
            issues.addAll(Integer.toString(documents.size()), row.issues());
            documents.add(row.document());
            if (documents.size() > payload.limits().of(Limit.BULK_ITEMS)) {
                throw new LaminaException(
                        Failure.TOO_LARGE,
                        "The number of rows is " + payload.limits().refusal(Limit.BULK_ITEMS));
            }
        });
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
        return documents.size() == 1 && !payload.shape().allows(Kind.LIST)
                ? documents.getFirst()
                : new ListValue(documents);
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) throws IOException {
        List<ObjectValue> rows = (value instanceof ListValue list ? list.elements() : List.of(value))
                .stream()
                        .map(row -> row instanceof ObjectValue object ? object : ObjectValue.of("value", row))
                        .toList();
        Set<String> found = new LinkedHashSet<>();
        rows.forEach(row -> found.addAll(row.members().keySet()));
        Set<String> columns = new LinkedHashSet<>(Forms.visibleFields(hints.shape()));
        columns.removeIf(name -> !found.isEmpty() && !found.contains(name));
        // Without this, undeclared members would add one column for each distinct name in all rows.
        boolean hasMore = hints.shape().values() != null && !columns.containsAll(found);
        columns.addAll(
                hasMore
                        ? found.stream()
                                .filter(FieldPath.TAG.toString()::equals)
                                .toList()
                        : found);
        Writer text = new OutputStreamWriter(out, UTF_8);
        CsvWriter writer = new CsvWriter(text, delimiter, columns, hints.shape(), hasMore);
        for (ObjectValue row : rows) {
            writer.write(row);
        }
        text.flush();
    }
}
