package dev.lamina.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.lamina.internal.json.Copier;
import dev.lamina.internal.json.ShapeCopiers;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Describes how to show an item straight from its stored bytes.
 *
 * @param supplied the members that cannot be copied, such as embeds and computed fields, in the copier's order
 * @param members the number of members that the copier knows
 */
public record CopyPlan(Shape shape, Copier copier, List<CheckedSelection.Entry> supplied, int members) {
    /** Compiles the selection of an item, or returns nothing if the order of its members depends on the item. */
    static Optional<CopyPlan> of(CheckedSelection.Members selected, ShapeCopiers copiers) {
        Shape shape = selected.shape();
        boolean showsRest = selected.rest() != null;
        Map<String, CheckedSelection.Entry> entries = new LinkedHashMap<>();
        if (showsRest) {
            for (String name : Forms.visibleFields(shape)) {
                entries.put(
                        name,
                        new CheckedSelection.Entry(
                                name, new CheckedSelection.Whole(requireNonNull(shape.member(name)))));
            }
        }
        Shape undeclared = showsRest ? shape.values() : null;
        if (shape.serializer() != null
                || (undeclared != null
                        && !(ShapeCopiers.canCopy(undeclared)
                                && entries.keySet()
                                        .containsAll(selected.entries().keySet())))) {
            return Optional.empty();
        }
        entries.putAll(selected.entries());
        List<Copier.Member> members = new ArrayList<>();
        List<CheckedSelection.Entry> supplied = new ArrayList<>();
        entries.forEach((key, entry) -> {
            if (entry.selected() instanceof CheckedSelection.Whole whole && ShapeCopiers.canCopy(whole.shape())) {
                members.add(new Copier.Member(key, entry.name(), whole.shape()));
            } else {
                members.add(Copier.Member.supplied(key));
                supplied.add(entry);
            }
        });
        return Optional.of(new CopyPlan(
                shape, copiers.ofMembers(shape, members, showsRest), List.copyOf(supplied), members.size()));
    }
}
