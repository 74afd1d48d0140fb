package dev.lamina.internal.store;

import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Holds the middleware of one resource as an ordered list, outermost first, in tiers. */
final class MiddlewareLayers {
    enum Tier {
        /** Decides by the definition's rules what one caller may see and do. */
        ACCESS,
        /** Turns the joins of rules and filters into something that the layers beneath can run. */
        JOINS,
        /** Is the user's own, and may depend on the caller. */
        USER,
        /** Decides whether an item exists, in the same way for every caller. */
        EXISTENCE,
        /** Keeps records beside each write, and hides nothing. */
        BOOKKEEPING
    }

    private record Layer(Tier tier, Middleware middleware) {}

    private final List<Layer> outermostFirst = new ArrayList<>();

    MiddlewareLayers add(Tier tier, List<Middleware> middleware) {
        middleware.forEach(each -> outermostFirst.add(new Layer(tier, each)));
        return this;
    }

    MiddlewareLayers add(Tier tier, Optional<? extends Middleware> middleware) {
        middleware.ifPresent(present -> outermostFirst.add(new Layer(tier, present)));
        return this;
    }

    List<Middleware> of(Tier tier) {
        return outermostFirst.stream()
                .filter(layer -> layer.tier() == tier)
                .map(Layer::middleware)
                .toList();
    }

    Storer wrap(Tier tier, Storer inner) {
        Storer wrapped = inner;
        for (Middleware middleware : of(tier).reversed()) {
            wrapped = middleware.wrap(wrapped);
        }
        return wrapped;
    }
}
