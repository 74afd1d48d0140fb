package dev.lamina.http.internal.handler;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.query.json.Json;
import dev.lamina.value.Value;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** Replays the first answer when a POST or a PATCH repeats an {@code Idempotency-Key}. */
final class IdempotencyKeys {
    static final String HEADER = "Idempotency-Key";

    private static final int LONGEST_KEY = 255;

    /** Every store accepts this many characters, so storing an answer never fails a write that has already happened. */
    private static final int LONGEST_KEPT = 4_000_000;

    private IdempotencyKeys() {}

    static Reply once(Api api, Request request, Function<Request, Reply> work) {
        Optional<String> key = request.headers()
                .find(HEADER)
                .filter(any -> List.of("POST", "PATCH").contains(request.method()));
        if (key.isEmpty()) {
            return work.apply(request);
        }
        if (key.get().isBlank() || key.get().length() > LONGEST_KEY) {
            throw new LaminaException(
                    Failure.MALFORMED_REQUEST, HEADER + " must have 1 to " + LONGEST_KEY + " characters");
        }
        String type = request.headers().contentType().name();
        String asked = Json.canonical(Value.from(Arrays.asList(
                request.method(),
                request.target().segments(),
                request.target().parameters().toString(),
                type,
                request.body().find().orElse(null))));
        Map<String, Reply> own = new HashMap<>();
        String answer = api.once(request.caller(), key.get(), asked, context -> {
            Reply reply = work.apply(request.within(context));
            String whole = reply.toValue().toString();
            String kept = whole.length() <= LONGEST_KEPT
                    ? whole
                    : reply.withoutBody(reply.status()).toValue().toString();
            own.put(kept, reply);
            return kept;
        });
        return Objects.requireNonNullElseGet(
                own.get(answer), () -> Reply.from(Json.read(answer).asObject()).with("Idempotent-Replayed", true));
    }
}
