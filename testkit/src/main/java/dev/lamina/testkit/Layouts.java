package dev.lamina.testkit;

import dev.lamina.Api;
import dev.lamina.Internal;
import dev.lamina.resource.Resource;
import dev.lamina.storage.Layout;
import dev.lamina.storage.Middleware;
import dev.lamina.storage.Storage;
import java.util.ArrayList;
import java.util.List;

/** Gives the layout that Lamina opens a resource's store with, for tests that call a store directly. */
@Internal
public final class Layouts {
    private Layouts() {}

    /** Opens the resource and its sub-resources in the storage, and gives their layouts, parents first. */
    public static List<Layout> open(Storage storage, Resource resource) {
        List<Layout> layouts = new ArrayList<>();
        Middleware noting = next -> {
            layouts.add(next.layout());
            return next;
        };
        Api.builder().storage(storage).resource(resource).use(noting).open().close();
        return layouts;
    }
}
