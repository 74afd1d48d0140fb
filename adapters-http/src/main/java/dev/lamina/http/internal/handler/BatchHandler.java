package dev.lamina.http.internal.handler;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.http.internal.message.PercentCoding;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.http.internal.route.Route;
import dev.lamina.http.internal.route.RouteParser;
import dev.lamina.resource.Limit;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueSizes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Answers {@code POST /_batch} by running several requests in one transaction. In a later step, {@code {N}} in the path
 * or {@code {"$id": N}} in the body stands for the id that step N returned.
 */
final class BatchHandler {
    private static final List<String> KEYS = List.of("method", "path", "headers", "body");
    private static final List<String> METHODS = List.of("GET", "POST", "PUT", "PATCH", "DELETE");
    private static final List<String> HEADERS =
            List.of("content-type", "prefer", "if-match", "if-none-match", "if-modified-since", "if-unmodified-since");
    private static final Pattern EARLIER = Pattern.compile("(?<=/)\\{(\\d{1,6})}(?=[/?]|$)");

    private final Api api;
    private final Request whole;
    private final BiFunction<Request, Route, Reply> perform;

    BatchHandler(Api api, Request whole, BiFunction<Request, Route, Reply> perform) {
        this.api = api;
        this.whole = whole;
        this.perform = perform;
    }

    Reply run() {

        List<Value> steps = whole.body().array();
        if (steps.size() > api.limits().of(Limit.BATCH_STEPS)) {
            throw new LaminaException(
                    Failure.TOO_LARGE, "The number of steps is " + api.limits().refusal(Limit.BATCH_STEPS));
        }
        Issues issues = new Issues();
        IntStream.range(0, steps.size()).forEach(i -> issues.addAll(Integer.toString(i), check(steps.get(i))));
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(issues);
        }
        if (steps.isEmpty()) {
            return Reply.of(200, new ListValue(List.of()));
        }
        Endpoint first = inStep(
                0, () -> route(request(steps.getFirst().asObject(), List.of())).endpoint());
        return Reply.of(200, whole.bind(first).transaction(context -> {
            List<Reply> replies = new ArrayList<>();
            long size = 0;
            for (Value step : steps) {
                replies.add(inStep(replies.size(), () -> {
                    Request request = request(step.asObject(), replies).within(context);
                    return perform.apply(request, route(request));
                }));
                size += replies.getLast().body().map(ValueSizes::weight).orElse(0L);
                if (size > 4L * api.limits().of(Limit.BODY_BYTES)) {
                    throw new LaminaException(
                            Failure.TOO_LARGE,
                            "The answers together are four times "
                                    + api.limits().refusal(Limit.BODY_BYTES));
                }
            }
            return new ListValue(replies.stream().<Value>map(Reply::toValue).toList());
        }));
    }

    /** The cause is kept, because a store uses it to decide whether to retry the transaction. */
    private static <T> T inStep(int index, Supplier<T> work) {
        try {
            return work.get();
        } catch (LaminaException failure) {
            Issues issues = new Issues();
            failure.issues()
                    .forEach((path, messages) -> messages.forEach(
                            message -> issues.add(Issues.join(Integer.toString(index), path), message)));
            LaminaException located =
                    new LaminaException(failure.failure(), "Step " + index + ": " + failure.getMessage(), issues);
            located.initCause(failure);
            throw located;
        }
    }

    private static Issues check(Value value) {
        if (!(value instanceof ObjectValue step)) {
            return Issues.of("", "not an object");
        }
        Issues issues = new Issues();
        step.members().keySet().stream()
                .filter(key -> !KEYS.contains(key))
                .forEach(key -> issues.add(key, "invalid field"));
        if (!(step.find("method") instanceof StringValue method && METHODS.contains(method.value()))) {
            issues.add("method", "not one of " + String.join(", ", METHODS));
        }
        if (!(step.find("path") instanceof StringValue path && path.value().startsWith("/"))) {
            issues.add("path", "not a path that starts with /");
        }
        Value headers = Objects.requireNonNullElse(step.find("headers"), ObjectValue.EMPTY);
        if (!(headers instanceof ObjectValue named
                && named.members().entrySet().stream()
                        .allMatch(header -> HEADERS.contains(header.getKey().toLowerCase(Locale.ROOT))
                                && header.getValue() instanceof StringValue))) {
            issues.add("headers", "can hold only text for " + String.join(", ", HEADERS));
        }
        return issues;
    }

    private Request request(ObjectValue step, List<Reply> earlier) {
        String path = EARLIER.matcher(step.get("path").asString())
                .replaceAll(found -> PercentCoding.segment(id(Long.parseLong(found.group(1)), earlier), true));
        Map<String, String> headers = new HashMap<>();
        Optional.ofNullable(step.find("headers"))
                .ifPresent(named ->
                        named.asObject().members().forEach((name, value) -> headers.put(name, value.asString())));
        String type = RequestHeaders.of(headers).contentType().name();
        if (!type.equals(MediaType.JSON)
                && !(MediaType.PATCHES.contains(type)
                        && step.get("method").asString().equals("PATCH"))) {
            throw new LaminaException(
                    Failure.UNSUPPORTED_MEDIA_TYPE, "The Content-Type of a step can only name a kind of patch");
        }
        Optional<Value> body = Optional.ofNullable(step.find("body")).map(value -> withIds(value, earlier));
        return new Request(
                step.get("method").asString(),
                RequestTarget.parse(whole.target().mount(), path, api.limits()),
                RequestHeaders.of(headers),
                () -> body,
                whole.remoteClient(),
                whole.permit(),
                whole.caller(),
                Optional.empty());
    }

    private Route.OfDocuments route(Request request) {
        if (RouteParser.parse(api, request) instanceof Route.OfDocuments route) {
            return route;
        }
        throw new LaminaException(Failure.NOT_FOUND, "A batch can contain only requests to resources");
    }

    private static Value withIds(Value value, List<Reply> earlier) {
        if (value instanceof ObjectValue object) {
            return object.members().size() == 1 && object.find("$id") instanceof IntegerValue step
                    ? id(step.value(), earlier)
                    : object.map((key, member) -> withIds(member, earlier));
        }
        return value instanceof ListValue list ? list.map(element -> withIds(element, earlier)) : value;
    }

    private static Value id(long step, List<Reply> earlier) {
        return (step >= 0 && step < earlier.size() ? earlier.get((int) step).id() : Optional.<Value>empty())
                .orElseThrow(() -> LaminaException.invalidDocument(
                        Issues.of("", "step " + step + " is not an earlier step that returned one item")));
    }
}
