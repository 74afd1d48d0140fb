package dev.lamina.internal.graph;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.shape.StoredForm;
import dev.lamina.value.Texts;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Checks the keys that a definition gives for migrations, and reports the mistakes. */
record FormerNameChecker(List<Mistake> mistakes) {
    void check(Map<String, ResourceNode> nodes) {
        Set<String> taken = nodes.keySet().stream()
                .map(path -> path.toLowerCase(Locale.ROOT))
                .collect(Collectors.toCollection(HashSet::new));
        for (ResourceNode node : nodes.values()) {
            Location location = GraphCompiler.locate(node.path());
            node.definition().formerNames().stream()
                    .flatMap(name -> Stream.of(name.split("\\.", -1)))
                    .flatMap(name -> ResourceChecker.nameFault(name).stream())
                    .forEach(fault -> report(location.at("was"), fault));
            for (String former : node.formerPaths()) {
                if (!taken.add(former.toLowerCase(Locale.ROOT))) {
                    report(
                            location.at("was"),
                            Texts.quote(former)
                                    + " is still a resource, or the former name of another one. Names that differ only in case count as the same");
                }
            }
            StoredForm form = node.validator().form();
            if (node.layout().table().isPresent()
                    && (!node.definition().formerNames().isEmpty() || asksForMigration(form))) {
                report(
                        location.at("table"),
                        "Lamina does not migrate an existing table, so it cannot have was, fill or replace; \"column\" gives a field another name");
            }
            checkFields(form, location, true);
        }
    }

    private static boolean asksForMigration(StoredForm form) {
        return !form.steps().stream().allMatch(step -> step.startsWith(StoredForm.PRESENT))
                || form.fields().values().stream().anyMatch(FormerNameChecker::asksForMigration);
    }

    private void checkFields(StoredForm holder, Location location, boolean isRoot) {
        Set<String> taken = new HashSet<>(holder.fields().keySet());
        holder.fields().forEach((name, field) -> {
            Location at = location.at("fields", name);
            for (String former : field.formerNames()) {
                if (isRoot && (name.equals("id") || former.startsWith("_"))) {
                    report(
                            at.at("was"),
                            "the id cannot have a former name, and names that start with \"_\" are reserved");
                } else if (former.contains(".") || name.equals(StoredForm.OTHERS)) {
                    report(at.at("was"), "must name a former field of the same object");
                } else if (!taken.add(former)) {
                    report(
                            at.at("was"),
                            Texts.quote(former)
                                    + " is still a field, or the former name of another one; to reuse a name, migrate twice");
                }
            }
            checkFields(field, at, false);
        });
    }

    private void report(Location at, String message) {
        mistakes.add(new Mistake(at, message));
    }
}
