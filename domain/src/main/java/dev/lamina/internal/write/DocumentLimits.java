package dev.lamina.internal.write;

import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.SortKey;
import dev.lamina.model.WordPrefix;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.storage.Index;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import dev.lamina.value.ValueSizes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Refuses documents that any one of the stores could not keep, so that all stores accept the same documents. */
public final class DocumentLimits {
    private DocumentLimits() {}

    /** This must be the first check, because all other checks recurse into the document. */
    public static void requireShallow(Value sent, Limits limits) {
        if (ValueSizes.deeperThan(sent, limits.of(Limit.BODY_DEPTH))) {
            throw limits.tooDeep();
        }
    }

    /** Patches must not grow a document beyond the size that a request body may have. */
    public static void requireSmall(Value patched, ObjectValue stored, Limits limits) {
        long weight = ValueSizes.weight(patched);
        if (weight > limits.of(Limit.BODY_BYTES) && weight > ValueSizes.weight(stored)) {
            throw new LaminaException(Failure.TOO_LARGE, "The document would be " + limits.refusal(Limit.BODY_BYTES));
        }
    }

    /** @param stored the document that it replaces. Its indexed strings may stay, even if they are too long */
    public static void check(
            ResourceNode node, ObjectValue document, @Nullable ObjectValue stored, Limits limits, Issues issues) {

        checkTexts(document, issues);
        if (document.find("id") instanceof StringValue id) {
            if (id.value().isEmpty()) {
                issues.add("id", "is empty");
            } else if (Texts.bytes(id.value()) > limits.of(Limit.ID_BYTES)) {
                issues.add("id", "is " + limits.refusal(Limit.ID_BYTES));
            }
        }
        if (node.derived().storesWords()) {
            node.derived().search().checkSize(document, issues);
        }
        ObjectValue indexed = node.derived().keys().addTo(document);
        for (Index index : node.layout().indexes()) {
            long bytes = 0;
            for (SortKey key : index.keys()) {
                String path = key.path().unkeyed().toString();
                if (!path.equals("id")
                        && !key.path().equals(WordPrefix.WORDS)
                        && !node.definition().parent().equals(Optional.of(path))) {
                    bytes += longest(indexed, key.path().keys());
                    if (bytes > limits.of(Limit.INDEXED_STRING_BYTES) && !isUnchanged(index, document, stored)) {
                        issues.add(
                                path,
                                "is indexed, and " + limits.refusal(Limit.INDEXED_STRING_BYTES)
                                        + "; a field with \"index: false\" has no such limit");
                        break;
                    }
                }
            }
        }
    }

    private static boolean isUnchanged(Index index, ObjectValue document, @Nullable ObjectValue stored) {
        return stored != null
                && index.keys().stream()
                        .map(key -> key.path().unkeyed().keys().getFirst())
                        .allMatch(field -> Objects.equals(document.find(field), stored.find(field)));
    }

    public static void checkTexts(Value value, Issues issues) {
        checkTexts(value, new ArrayDeque<>(), issues);
    }

    private static void checkTexts(Value value, Deque<String> path, Issues issues) {
        if (value instanceof StringValue text) {
            Texts.flaw(text.value()).ifPresent(flaw -> issues.add(String.join(".", path), flaw));
        } else if (value instanceof ListValue list) {
            for (int i = 0; i < list.elements().size(); i++) {
                path.addLast(Integer.toString(i));
                checkTexts(list.elements().get(i), path, issues);
                path.removeLast();
            }
        } else if (value instanceof ObjectValue object) {
            object.members().forEach((key, member) -> {
                Texts.flaw(key).ifPresent(flaw -> issues.add(String.join(".", path), "a key " + flaw));
                path.addLast(key);
                checkTexts(member, path, issues);
                path.removeLast();
            });
        }
    }

    /** Returns the length in bytes of the longest string at a path. */
    private static int longest(@Nullable Value value, List<String> keys) {
        if (value instanceof ListValue list) {
            return list.elements().stream()
                    .mapToInt(element -> longest(element, keys))
                    .max()
                    .orElse(0);
        }
        if (keys.isEmpty()) {
            return value instanceof StringValue text ? Texts.bytes(text.value()) : 0;
        }
        return value instanceof ObjectValue object
                ? longest(object.find(keys.getFirst()), keys.subList(1, keys.size()))
                : 0;
    }
}
