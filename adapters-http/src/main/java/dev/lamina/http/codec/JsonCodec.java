package dev.lamina.http.codec;

import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.value.Value;
import java.io.OutputStream;
import java.util.List;

/** Reads and writes JSON in UTF-8. */
final class JsonCodec implements Codec {
    @Override
    public List<String> mediaTypes() {
        return List.of("application/json");
    }

    @Override
    public Value read(Payload payload) {
        return Json.read(payload.text(), payload.limits().of(Limit.BODY_DEPTH), payload::countValue);
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) {
        Json.write(value, out, hints.indented());
    }
}
