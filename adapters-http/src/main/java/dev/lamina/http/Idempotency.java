package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Gives a POST or a PATCH that repeats an {@code Idempotency-Key} the first one's answer. */
final class Idempotency {
    static final String HEADER = "Idempotency-Key";

    private static final int LONGEST_KEY = 255;

    private Idempotency() {}

    static Reply once(Api api, Request request, Function<Request, Reply> work) {
        Optional<String> key =
                request.headers().find(HEADER).filter(any -> request.method().matches("POST|PATCH"));
        if (key.isEmpty()) {
            return work.apply(request);
        }
        if (key.get().isBlank() || key.get().length() > LONGEST_KEY) {
            throw new LaminaException(
                    Failure.MALFORMED_REQUEST, HEADER + " must have 1 to " + LONGEST_KEY + " characters");
        }
        String type = request.headers().contentType().requireOneOf(MediaType.PATCHES);
        String asked = Json.canonical(Value.from(Arrays.asList(
                request.method(),
                request.target().segments(),
                request.target().parameters().toString(),
                type,
                request.body().find().orElse(null))));
        List<String> own = new ArrayList<>();
        String answer = api.once(request.caller(), key.get(), asked, context -> {
            own.add(work.apply(request.within(context)).toValue().toString());
            return own.getLast();
        });
        Reply reply = Reply.from(Json.read(answer).asObject());
        return own.contains(answer) ? reply : reply.with("Idempotent-Replayed", true);
    }
}
