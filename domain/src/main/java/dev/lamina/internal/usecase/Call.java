package dev.lamina.internal.usecase;

import dev.lamina.call.Options;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.Graph;
import dev.lamina.internal.graph.Node;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.plan.ProjectionPlanner;
import dev.lamina.model.Query;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Context;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storer;
import dev.lamina.value.Value;
import java.time.Clock;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** One call to one resource: what each use case starts from. */
public record Call(Graph graph, Stores stores, Clock clock, Scope scope, Context context, Options options) {
    Node node() {
        return scope.node();
    }

    Limits limits() {
        return graph.limits();
    }

    Storer storer() {
        return stores.of(node());
    }

    Call in(Context other) {
        return new Call(graph, stores, clock, scope, other, options);
    }

    Call with(Options other) {
        return new Call(graph, stores, clock, scope, context, other);
    }

    /** This call, if its resource allows the mode. */
    Call as(Mode mode) {
        if (!node().allows(mode)) {
            throw new LaminaException(Failure.METHOD_NOT_ALLOWED, node() + " does not allow " + mode.key());
        }
        return in(context.mode(mode));
    }

    /** Checks the options for a use case that takes only {@code fields}. */
    Projection projection() {
        return checked(issues -> ProjectionPlanner.plan(graph, node(), options, issues));
    }

    <T> T checked(Function<Issues, T> planner) {
        Issues issues = new Issues();
        T plan = planner.apply(issues);
        if (!issues.isEmpty()) {
            throw LaminaException.invalidParameters(issues);
        }
        return plan;
    }

    /** Each ancestor in the address must exist, and belong to the one before it. */
    void requireAncestors() {
        for (Scope inner = scope; inner.outer() != null; inner = inner.outer()) {
            Scope outer = inner.outer();
            if (stores.of(outer.node())
                    .list(context.mode(Mode.READ), outer.item(outer.existingId(inner.parentId())))
                    .isEmpty()) {
                throw LaminaException.notFound();
            }
        }
    }

    Optional<Item> find(Value id, Query.Hold hold) {
        return storer().list(context, scope.item(id).hold(hold)).stream().findFirst();
    }

    /** Runs work in a transaction over this resource and the others. */
    <T> T transaction(Collection<Node> others, Function<Call, T> work) {
        List<Node> nodes = Stream.concat(Stream.of(node()), others.stream()).toList();
        return stores.transaction(context, nodes, inside -> work.apply(in(inside)));
    }
}
