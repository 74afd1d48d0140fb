package dev.lamina.internal.write;

import dev.lamina.call.Answer;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.answer.AnswerBuilder;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.ItemSchemas;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.serial.SerialIds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.Query;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Validates the documents of one write, checks their references, and then stores them. */
public final class PendingWrite {

    private final Call call;
    private final boolean dryRun;
    private final Set<WriteInput.Exemption> exemptions = EnumSet.noneOf(WriteInput.Exemption.class);
    private final Instant now;
    private final List<String> neededFields = new ArrayList<>();
    private final Issues issues = new Issues();
    private final List<Item> items = new ArrayList<>();
    private final ReferenceChecks references;

    /** @param dryRun whether the documents are only checked for issues, and will not be stored */
    public PendingWrite(Call call, boolean dryRun) {
        this.call = call;
        this.dryRun = dryRun;
        this.references = new ReferenceChecks(call.graph(), call.node());
        this.now = Instant.ofEpochMilli(call.clock().millis());
        if (call.node().definition().table().isPresent() || SerialIds.isSerial(call.node())) {
            exemptions.add(WriteInput.Exemption.NO_ID);
        } else {
            neededFields.add("id");
        }

        call.node().definition().parent().ifPresent(neededFields::add);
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
        Validator schema = stored != null
                ? ItemSchemas.toChange(call, stored)
                : ItemSchemas.toCreate(call, widest -> draft(widest, sent, fixed));
        add(schema, prefix, sent, stored, fixed, patchOrigins);
    }

    /** Returns the document that a create would store, whatever its issues. */
    private ObjectValue draft(Validator schema, Value sent, ObjectValue fixed) {
        DocumentLimits.requireShallow(sent, call.limits());
        return sent instanceof ObjectValue object
                ? schema.validate(
                        new WriteInput(object, null, fixed, PatchOrigins.NONE, now, true, exemptions), new Issues())
                : ObjectValue.EMPTY;
    }

    /** @param schema the variant of the resource's schema that the document was made with */
    public void add(
            Validator schema,
            String prefix,
            Value sent,
            @Nullable ObjectValue stored,
            ObjectValue fixed,
            PatchOrigins patchOrigins) {
        call.context().deadline().check();
        if (!(sent instanceof ObjectValue object)) {
            issues.add(prefix, "not an object");
            return;
        }
        DocumentLimits.requireShallow(sent, call.limits());
        ResourceNode node = call.node();
        String tag = FieldPath.TAG.toString();
        Issues own = new Issues();
        ObjectValue document = schema.validate(
                new WriteInput(
                        object.has(tag) ? object.without(tag) : object,
                        stored,
                        fixed,
                        patchOrigins,
                        now,
                        dryRun,
                        exemptions),
                own);
        for (String needed : neededFields) {
            // The validator also reports a missing id, except when the schema is an alternative that declares no id.
            if (!document.has(needed)
                    && (own.isEmpty() || !(needed.equals("id") || object.has(needed) || fixed.has(needed)))) {
                own.add(needed, "required");
            }
        }
        if (stored == null && document.has("id") && SerialIds.isCounted(node)) {
            SerialIds.fault(document.get("id"), exemptions.contains(WriteInput.Exemption.RESTORE))
                    .ifPresent(fault -> own.add("id", fault));
        }
        DocumentLimits.check(node, document, stored, call.limits(), own);
        issues.addAll(prefix, own);
        items.add(Item.unstamped(document));
        references.add(prefix, document, stored);
    }

    /**
     * Checks the references, and then runs the write. Both run in one transaction, so that no target is deleted in
     * between. Loading embeds is part of that transaction too, because it can still refuse the call.
     */
    public <T> T store(Call outer, Projection projection, BiFunction<Call, List<Item>, T> write) {
        requireValid();
        ExpirySweep.deleteExpiredConflicts(outer, items);
        // If an outer transaction is run again, it must take new numbers, so the validated items stay without them.
        List<Item> numbered = SerialIds.number(
                outer.context(), call.stores().store(call.node()).storage(), call.node(), items);
        if (references.targets().isEmpty() && projection.embedded().isEmpty()) {
            return write.apply(outer, numbered);
        }
        return outer.transaction(references.targets(), inside -> {
            requireTargets(inside, Query.Hold.EXISTENCE);
            if (!call.stores().haveTransactions(List.of(call.node()))) {
                // This store cannot roll back, so we must find out before the write whether the answer is too large.
                AnswerBuilder.of(inside, projection, numbered, Answer.Outcome.FOUND);
            }
            return write.apply(inside, numbered);
        });
    }

    public ReferenceChecks references() {
        return references;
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
    public void confirmInsert(Call inside, List<Item> inserted) {
        if (!call.stores().haveTransactions(references.targets())) {
            try {
                requireTargets(inside, Query.Hold.NONE);
            } catch (LaminaException gone) {
                call.stores()
                        .store(call.node())
                        .withHidden()
                        .delete(inside.context(), Query.where(Item.withIdsOf(inserted)));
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
        // An import checks references to its own rows itself, because it knows which rows will be written.
        return references.check(in, hold, items, !exemptions.contains(WriteInput.Exemption.RESTORE), known);
    }
}
