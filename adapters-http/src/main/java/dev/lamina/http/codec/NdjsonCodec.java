package dev.lamina.http.codec;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/**
 * Reads and writes one JSON value on each line. A body is read as an array, unless it has one line and the schema does
 * not expect an array.
 */
final class NdjsonCodec implements Codec {
    @Override
    public List<String> mediaTypes() {
        return List.of("application/x-ndjson", "application/ndjson", "application/jsonl");
    }

    @Override
    public boolean writesRows() {
        return true;
    }

    @Override
    public Value read(Payload payload) {
        List<Value> values = new ArrayList<>();
        int number = 0;
        for (Iterator<String> lines = payload.text().lines().iterator(); lines.hasNext(); ) {
            String line = lines.next();
            number++;
            try {
                if (!line.isBlank()) {
                    values.add(Json.read(line, payload.limits().of(Limit.BODY_DEPTH), payload::countValue));
                }
            } catch (LaminaException wrong) {
                throw wrong.failure() == Failure.MALFORMED_BODY
                        ? new LaminaException(
                                wrong.failure(),
                                String.valueOf(wrong.getMessage()).replace("(line 1,", "(line " + number + ","))
                        : wrong;
            }
        }
        return values.size() == 1
                        && (payload.shape().isOpen() || !payload.shape().allows(Kind.LIST))
                ? values.getFirst()
                : new ListValue(values);
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) throws IOException {
        for (Value line : value instanceof ListValue list ? list.elements() : List.of(value)) {
            Json.write(line, out, false);
            out.write('\n');
        }
    }
}
