package dev.lamina.http.internal.stage;

import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import java.util.List;
import java.util.function.Function;

/**
 * Wraps the handling of a request. A stage may answer by itself, change the request, or change the reply of the later
 * stages.
 */
@FunctionalInterface
public interface Stage {
    Reply handle(Request request, Function<Request, Reply> rest);

    /** @param stages from the outside in */
    static Function<Request, Reply> chain(List<Stage> stages, Function<Request, Reply> last) {
        Function<Request, Reply> chain = last;
        for (Stage stage : stages.reversed()) {
            Function<Request, Reply> rest = chain;
            chain = request -> stage.handle(request, rest);
        }
        return chain;
    }
}
