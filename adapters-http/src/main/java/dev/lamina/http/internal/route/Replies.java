package dev.lamina.http.internal.route;

import dev.lamina.call.Answer;
import dev.lamina.call.Page;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.http.internal.message.QueryParameters;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestTarget;
import dev.lamina.http.internal.server.DateHeader;
import dev.lamina.internal.json.CopiedObject;
import dev.lamina.shape.Shape;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Builds the status, headers and body for the result of a use case. */
public final class Replies {

    private Replies() {}

    public static Reply health(Runnable ping) {
        try {
            ping.run();
        } catch (RetryLaterException known) {
            throw known;
        } catch (LaminaException down) {
            throw new LaminaException(Failure.UNAVAILABLE, "A store does not answer", down);
        }
        return Reply.of(200, ObjectValue.of("status", "ok")).with("Cache-Control", "no-store");
    }

    public static Reply item(Answer answer, Route.Items items) {
        Reply reply = Reply.of(answer.outcome() == Answer.Outcome.CREATED ? 201 : 200, answer.document())
                .withSubject(new Reply.Subject.Item(answer.id()))
                .with("ETag", '"' + answer.tag() + '"');
        reply = dated(reply, answer.updated());
        return switch (answer.outcome()) {
            case FOUND -> reply;
            case NOT_MODIFIED -> reply.withoutBody(304);
            case CREATED ->
                reply.with("Location", items.pathOf(answer.id())).with("Content-Location", items.pathOf(answer.id()));
            case CHANGED -> reply;
        };
    }

    /** Returns the item's headers, with one of its fields as the body. */
    public static Reply field(Answer answer, Route.Field route) {
        Reply whole = item(answer, route.items());
        Optional<Value> value = Optional.ofNullable(answer.document().find(route.name()));
        if (value.isEmpty() && answer.outcome() != Answer.Outcome.CHANGED) {
            throw LaminaException.notFound();
        }
        return whole.body().isEmpty()
                ? whole
                : new Reply(value.isEmpty() ? 204 : 200, whole.headers(), value, whole.subject(), whole.style());
    }

    public static Reply dated(Reply reply, Optional<Instant> updated) {
        return updated.isPresent() ? reply.with("Last-Modified", DateHeader.FORMAT.format(updated.get())) : reply;
    }

    public static Reply page(Page page, String path, RequestTarget target, QueryParameters.Selectors selectors) {
        Optional<String> next =
                page.next().map(cursor -> path + "?" + QueryParameters.continuing(target, selectors, cursor));
        Reply reply = Reply.of(200, tagged(page.items()))
                .withSubject(new Reply.Subject.Listing(page, next))
                .with("ETag", '"' + page.tag() + '"');
        if (page.offset() > 0) {
            reply = reply.with("X-Offset", page.offset());
        }
        if (page.total().isPresent()) {
            reply = reply.with("X-Total", page.total().getAsLong());
        }
        if (next.isPresent()) {
            reply = reply.with("Link", "<" + next.get() + ">; rel=\"next\"");
        }
        return page.notModified() ? reply.withoutBody(304) : reply;
    }

    /** The rows of an aggregate are not items, so they have no tags of their own. */
    public static Reply rows(Page page, Shape row) {
        Reply reply = Reply.of(200, new ListValue(List.copyOf(page.documents())))
                .withSubject(new Reply.Subject.Listing(page, Optional.empty()))
                .with("ETag", '"' + page.tag() + '"');
        return page.notModified()
                ? reply.withoutBody(304)
                : reply.withStyle(reply.style().of(row));
    }

    public static ListValue tagged(List<Answer> answers) {
        return new ListValue(answers.stream()
                .<Value>map(answer -> CopiedObject.withTag(answer.document(), answer.tag()))
                .toList());
    }

    /** Leaves the body out when the request has {@code Prefer: return=minimal}. */
    public static Reply asPreferred(Request request, Reply reply) {
        return request.headers().prefersNoBody()
                ? reply.withoutBody(reply.status() == 200 ? 204 : reply.status())
                        .with("Preference-Applied", "return=minimal")
                : reply;
    }
}
