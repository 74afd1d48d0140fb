package dev.lamina.internal.write;

import dev.lamina.call.Answer;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ReferencedId;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.Projection;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Shape;
import dev.lamina.shape.WriteInput;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Validates the documents of one write, checks their references, and then stores them. */
public final class PendingWrite {
    private static final Pattern INDEX = Pattern.compile("\\.[0-9]+(?=\\.|$)");

    private final Call call;
    private final boolean dryRun;
    private final Set<WriteInput.Exemption> exemptions = EnumSet.noneOf(WriteInput.Exemption.class);
    private final Instant now;
    private final Issues issues = new Issues();
    private final List<Item> items = new ArrayList<>();
    private final Map<ResourceNode, List<ReferencedId>> newReferences = new LinkedHashMap<>();

    /** @param dryRun whether the documents are only checked for issues, and will not be stored */
    public PendingWrite(Call call, boolean dryRun) {
        this.call = call;
        this.dryRun = dryRun;
        this.now = Instant.ofEpochMilli(call.clock().millis());
        call.node().definition().table().ifPresent(any -> exemptions.add(WriteInput.Exemption.NO_ID));
    }

    /** Allows what an import needs, such as setting read-only fields. */
    public PendingWrite restoring() {
        exemptions.add(WriteInput.Exemption.RESTORE);
        return this;
    }

    /**
     * @param prefix what the paths of the document's issues start with
     * @param fixed the fields that the URL sets
     */
    public void add(
            String prefix, Value sent, @Nullable ObjectValue stored, ObjectValue fixed, PatchOrigins patchOrigins) {
        call.context().deadline().check();
        if (!(sent instanceof ObjectValue object)) {
            issues.add(prefix, "not an object");
            return;
        }
        DocumentLimits.requireShallow(sent, call.limits());
        ResourceNode node = call.node();
        String tag = FieldPath.TAG.toString();
        Issues own = new Issues();
        ObjectValue document = node.validator()
                .validate(
                        new WriteInput(
                                object.has(tag) ? object.without(tag) : object,
                                stored,
                                fixed,
                                patchOrigins,
                                now,
                                dryRun,
                                exemptions),
                        own);
        for (String needed : Stream.concat(
                        exemptions.contains(WriteInput.Exemption.NO_ID) ? Stream.empty() : Stream.of("id"),
                        node.definition().parent().stream())
                .toList()) {
            // The validator also reports a missing id, except when the schema is an alternative that declares no id.
            if (!document.has(needed)
                    && (own.isEmpty() || !(needed.equals("id") || object.has(needed) || fixed.has(needed)))) {
                own.add(needed, "required");
            }
        }
        DocumentLimits.check(node, call.storer().layout(), document, call.limits(), own);
        issues.addAll(prefix, own);
        items.add(Item.unstamped(document));
        collectReferences(prefix, document, stored);
    }

    /**
     * A reference is checked only when its value changes, so that an old reference to a missing item does not block
     * other changes.
     */
    private void collectReferences(String prefix, ObjectValue document, @Nullable ObjectValue stored) {
        Shape shape = call.node().shape();
        Set<ReferencedId> known = new HashSet<>();
        if (stored != null) {
            ReferencedId.in(shape, stored).forEach(mention -> known.add(withoutIndexes(mention)));
        }
        for (ReferencedId mention : ReferencedId.in(shape, document)) {
            boolean storable = !(mention.id() instanceof StringValue text)
                    || Texts.flaw(text.value()).isEmpty();
            if (storable && (known.isEmpty() || !known.contains(withoutIndexes(mention)))) {
                newReferences
                        .computeIfAbsent(call.graph().node(mention.reference().resource()), target -> new ArrayList<>())
                        .add(new ReferencedId(Issues.join(prefix, mention.path()), mention.reference(), mention.id()));
            }
        }
    }

    /** Drops array indexes from the path, because a reference that moves within its array has not changed. */
    private static ReferencedId withoutIndexes(ReferencedId mention) {
        return new ReferencedId(INDEX.matcher(mention.path()).replaceAll(""), mention.reference(), mention.id());
    }

    /**
     * Checks the references, and then runs the write. Both run in one transaction, so that no target is deleted in
     * between. Loading embeds is part of that transaction too, because it can still refuse the call.
     */
    public <T> T store(Call outer, Projection projection, BiFunction<Call, List<Item>, T> write) {
        requireValid();
        ExpirySweep.deleteExpiredConflicts(outer, items);
        if (newReferences.isEmpty() && projection.embedded().isEmpty()) {
            return write.apply(outer, items);
        }
        return outer.transaction(newReferences.keySet(), inside -> {
            requireTargets(inside, Query.Hold.EXISTENCE);
            if (!call.stores().haveTransactions(List.of(call.node()))) {
                // This store cannot roll back, so we must find out before the write whether the answer is too large.
                AnswerBuilder.of(inside, projection, items, Answer.Outcome.FOUND);
            }
            return write.apply(inside, items);
        });
    }

    public List<Item> items() {
        return items;
    }

    /** @param known tells whether a reference's target is known to exist, so that it need not be looked up */
    public Issues faults(Call in, Query.Hold hold, BiPredicate<ResourceNode, Value> known) {
        return missingTargets(in, hold, known).addAll("", issues);
    }

    public void requireValid() {
        if (!issues.isEmpty()) {
            throw LaminaException.invalidDocument(faults(call, Query.Hold.NONE, (target, id) -> false));
        }
    }

    /** In a store without locks, a target may be deleted during an insert. The new items are then deleted again. */
    public void confirmInsert(Call inside) {
        if (!call.stores().haveTransactions(newReferences.keySet())) {
            try {
                requireTargets(inside, Query.Hold.NONE);
            } catch (LaminaException gone) {
                call.stores()
                        .store(call.node())
                        .withHidden()
                        .delete(inside.context(), Query.where(Item.withIdsOf(items)));
                throw gone;
            }
        }
    }

    private void requireTargets(Call inside, Query.Hold hold) {
        Issues missing = missingTargets(inside, hold, (target, id) -> false);
        if (!missing.isEmpty()) {
            inside.requireAncestors();
            throw LaminaException.invalidDocument(missing);
        }
    }

    private Issues missingTargets(Call in, Query.Hold hold, BiPredicate<ResourceNode, Value> known) {
        Issues missing = new Issues();
        newReferences.forEach((target, mentions) -> {
            Set<Value> ids =
                    mentions.stream().map(ReferencedId::id).collect(Collectors.toCollection(LinkedHashSet::new));
            ids.removeIf(id -> known.test(target, id));
            // An import checks references to its own rows itself, because it knows which rows will be written.
            if (target.equals(call.node()) && !exemptions.contains(WriteInput.Exemption.RESTORE)) {
                items.forEach(item -> ids.remove(item.document().find("id")));
            }
            if (!ids.isEmpty()) {
                in.findReferenced(
                        target, Query.where(Filter.in(FieldPath.ID, ids)).hold(hold), item -> ids.remove(item.id()));
            }
            if (target.layout().table().isPresent()) {
                ids.removeIf(id -> existsInAnotherSpelling(in, target, id, hold));
            }
            mentions.stream()
                    .filter(mention -> ids.contains(mention.id()))
                    .forEach(mention -> missing.add(mention.path(), "not found in " + target));
        });
        return missing;
    }

    /**
     * An existing table may accept several spellings of one key, such as 10.0.0.7/32 for 10.0.0.7, but shows only one
     * of them.
     */
    private static boolean existsInAnotherSpelling(Call in, ResourceNode target, Value id, Query.Hold hold) {
        List<Item> found = new ArrayList<>();
        if (id instanceof StringValue) {
            in.findReferenced(
                    target,
                    Query.where(Filter.in(
                                    FieldPath.ID, List.of(in.onResource(target).storedId(id))))
                            .hold(hold),
                    found::add);
        }
        return !found.isEmpty();
    }
}
