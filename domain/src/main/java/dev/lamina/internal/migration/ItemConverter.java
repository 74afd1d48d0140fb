package dev.lamina.internal.migration;

import dev.lamina.error.Issues;
import dev.lamina.internal.form.RemovedFields;
import dev.lamina.internal.graph.BlobField;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.keys.DerivedValues;
import dev.lamina.internal.write.DocumentLimits;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Conversion;
import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;

/** Converts the stored documents of one resource, and those of its history, to the definition. */
final class ItemConverter {
    private final ResourceNode node;
    private final Limits limits;
    private final RemovedFields removed;
    private final Conversion conversion;

    /** @param node has the concealed fields, so that their values are left as they are */
    ItemConverter(ResourceNode node, Limits limits, RemovedFields removed, Conversion conversion) {
        this.node = node;
        this.limits = limits;
        this.removed = removed;
        this.conversion = conversion;
    }

    ObjectValue convert(ObjectValue stored, Issues issues) {
        return node.derived().addTo(convertFields(DerivedValues.removeFrom(stored), issues));
    }

    private ObjectValue convertFields(ObjectValue stored, Issues issues) {
        // The field of a blob has undeclared members, without which the bytes could be neither served nor deleted.
        boolean hasBlob = BlobField.key(Item.unstamped(stored)).isPresent();
        ObjectValue converted =
                node.validator().convert(hasBlob ? stored.without(BlobField.NAME) : stored, conversion, issues);
        if (conversion.drops()) {
            converted = removed.withoutConcealed(converted).asObject();
        }
        DocumentLimits.check(node, converted, stored, limits, issues);
        if (node.parent() != null && !converted.has(node.parentField())) {
            issues.add(node.parentField(), "required");
        }
        return hasBlob ? converted.with(BlobField.NAME, stored.get(BlobField.NAME)) : converted;
    }

    /** Nobody can correct an earlier version, so its issues do not stop a migration. */
    ObjectValue convertVersion(ObjectValue version, Issues issues) {
        return version.with(
                "item",
                node.derived()
                        .keys()
                        .addTo(convertFields(
                                DerivedValues.removeFrom(version.get("item").asObject()), issues)));
    }
}
