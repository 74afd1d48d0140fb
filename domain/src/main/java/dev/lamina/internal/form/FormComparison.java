package dev.lamina.internal.form;

import dev.lamina.call.Difference;
import dev.lamina.error.Issues;
import dev.lamina.shape.StoredForm;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Compares the recorded form of a resource with that of its definition. The merged form describes the stored items once a
 * server has written with that definition, so each difference shows again until a migration resolves it.
 */
final class FormComparison {
    private final String resource;
    private final List<Difference> differences = new ArrayList<>();
    private final List<Difference> backfills = new ArrayList<>();
    private final StoredForm merged;

    FormComparison(String resource, StoredForm recorded, StoredForm declared) {
        this.resource = resource;
        this.merged = merge(recorded, declared, "");
    }

    StoredForm merged() {
        return merged;
    }

    List<Difference> differences() {
        return differences;
    }

    /** Returns the derived values that stored items lack, or have needlessly. Unlike the other differences, they change no value of a field. */
    List<Difference> backfills() {
        return backfills;
    }

    private StoredForm merge(StoredForm recorded, StoredForm declared, String path) {
        // Where no value is stored, none lacks its key.
        Set<String> done = StoredForm.intersection(recorded.steps(), declared.steps());
        declared.steps().stream()
                .filter(step ->
                        step.startsWith(StoredForm.KEYS) && recorded.types().isEmpty())
                .forEach(done::add);
        if (!recorded.types().stream().allMatch(type -> TypeKeywords.isAccepted(type, declared.types()))) {
            report(
                    path,
                    "has another type or stricter rules, which stored values may not meet",
                    Difference.Remedy.MIGRATE);
        }
        declared.steps().stream().filter(step -> !done.contains(step)).sorted().forEach(step -> reportStep(path, step));
        Stream.of(StoredForm.WORDS, StoredForm.KEYS)
                .filter(kind -> hasStep(recorded, kind) && !hasStep(declared, kind))
                .forEach(kind -> backfills.add(new Difference(
                        "The stored items of " + resource + " have "
                                + (path.isEmpty() ? "search words" : "keys of " + Texts.quote(path))
                                + ", which this definition does not keep up to date. A server that needs them now refuses those requests",
                        Difference.Remedy.MIGRATE)));
        Map<String, StoredForm> fields = new LinkedHashMap<>();
        declared.fields()
                .forEach((name, field) -> fields.put(name, mergeField(recorded, name, field, Issues.join(path, name))));
        declared.fields()
                .forEach((name, field) -> field.formerNames()
                        .forEach(former ->
                                keepFormer(recorded, former, name, field).ifPresent(kept -> fields.put(former, kept))));
        recorded.fields()
                .forEach((name, field) -> fields.computeIfAbsent(
                        name, removed -> keepRemoved(field, declared, name, Issues.join(path, name))));
        return new StoredForm(
                StoredForm.union(recorded.types(), declared.types()), declared.hidden(), done, fields, List.of());
    }

    private static boolean hasStep(StoredForm form, String kind) {
        return form.steps().stream().anyMatch(step -> step.startsWith(kind));
    }

    private StoredForm mergeField(StoredForm holder, String name, StoredForm declared, String path) {
        // Where no object is stored, every object that will be stored has the declared fields.
        if (!holder.holdsObjects()) {
            return declared;
        }
        StoredForm recorded = holder.member(name);
        for (String former : declared.formerNames()) {
            StoredForm old = holder.fields().get(former);
            if (old != null) {
                recorded = recorded == null ? old : recorded.or(old, StoredForm::intersection);
            }
        }
        return recorded == null && name.equals(StoredForm.OTHERS)
                ? declared
                : merge(Objects.requireNonNullElse(recorded, StoredForm.NONE), declared, path);
    }

    /** Until it is moved, the value under a former name is hidden if the field is hidden under either name. */
    private static Optional<StoredForm> keepFormer(StoredForm holder, String former, String name, StoredForm field) {
        StoredForm old = holder.fields().get(former);
        if (old != null) {
            return Optional.of(old.hidden(old.hidden() || field.hidden()));
        }
        StoredForm recorded = Objects.requireNonNullElse(holder.member(name), StoredForm.NONE);
        return Optional.of(field.steps(Set.of()))
                .filter(any -> field.containsHidden()
                        && holder.holdsObjects()
                        && !recorded.steps().contains(StoredForm.RENAME + former));
    }

    private StoredForm keepRemoved(StoredForm removed, StoredForm holder, String name, String path) {
        StoredForm open = holder.member(name);
        if (open != null && !removed.hidden()) {
            return merge(removed, open, path);
        }
        if (open != null) {
            report(
                    path,
                    "was hidden and is no longer declared. It stays hidden until it is declared again or erased",
                    Difference.Remedy.DROP);
        } else if (holder.holdsObjects() && !removed.types().isEmpty()) {
            report(
                    path,
                    "is no longer declared, so its stored values are not served. If it was renamed, give the new field \"was\". Otherwise they can be erased",
                    Difference.Remedy.DROP);
        }
        return removed.steps(Set.of());
    }

    private void reportStep(String path, String step) {
        if (step.startsWith(StoredForm.WORDS) || step.startsWith(StoredForm.KEYS)) {
            backfills.add(new Difference(
                    step.startsWith(StoredForm.WORDS)
                            ? "The stored items of " + resource
                                    + " lack the words of its searchable fields, so a search is refused"
                            : "The stored items of " + resource + " lack the keys of " + Texts.quote(path)
                                    + ", so a request that compares this field is refused",
                    Difference.Remedy.MIGRATE));
            return;
        }
        report(
                path,
                step.startsWith(StoredForm.RENAME)
                        ? "may still be stored as " + Texts.quote(step.substring(StoredForm.RENAME.length()))
                        : step.startsWith(StoredForm.REPLACE)
                                ? "may still have the values that it replaces"
                                : step.equals(StoredForm.FILL)
                                        ? "has not been filled yet"
                                        : "has a default or is required, and stored items may lack it",
                Difference.Remedy.MIGRATE);
    }

    private void report(String path, String what, Difference.Remedy remedy) {
        differences.add(new Difference("The field " + Texts.quote(path) + " of " + resource + " " + what, remedy));
    }
}
