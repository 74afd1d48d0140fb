package dev.lamina.internal.migration;

import dev.lamina.error.Issues;
import dev.lamina.error.StartException;
import dev.lamina.internal.middleware.SoftDelete;
import dev.lamina.internal.transfer.Progress;
import dev.lamina.storage.Item;
import java.util.ArrayList;
import java.util.List;

/** Collects the items that keep a migration from running. It names ids and fields, and never a stored value. */
final class UnconvertibleItems {
    private static final int MOST_LISTED = 100;

    private final List<String> lines = new ArrayList<>();
    private long items;
    private boolean hasDeleted;

    void add(String table, Item item, Issues issues) {
        if (!issues.isEmpty() && ++items <= MOST_LISTED) {
            hasDeleted |= item.document().has(SoftDelete.MARK);
            String name = table + " " + item.id() + (item.document().has(SoftDelete.MARK) ? " (deleted)" : "");
            issues.asMap()
                    .forEach((path, messages) ->
                            lines.add((name + ": " + (path.isEmpty() ? "" : path + ": ") + String.join("; ", messages))
                                    .replaceAll("\\p{Cc}", "?")));
        }
    }

    /** @throws StartException if there are any */
    void requireNone(String outcome) {
        if (items > 0) {
            throw new StartException(Progress.count(items, "item") + " cannot be converted, " + outcome
                    + ". Correct " + (items == 1 ? "it" : "them")
                    + ", or give the field a \"replace\", a \"fill\" or a \"default\"."
                    + (hasDeleted ? " A deleted item must be restored to correct it, or purged.\n" : "\n")
                    + String.join("\n", lines)
                    + (items > MOST_LISTED ? "\n... and " + (items - MOST_LISTED) + " more" : ""));
        }
    }
}
