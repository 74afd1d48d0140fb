package dev.lamina.internal.patch;

import dev.lamina.error.Failure;
import dev.lamina.error.InvalidValueException;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.error.SpellingHints;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Deadline;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import dev.lamina.value.ValueSizes;
import java.util.List;
import java.util.Objects;

/**
 * Applies the operations of a JSON Patch (RFC 6902) to a mutable copy of a document. The copy has no hidden fields, so
 * a patch cannot read them.
 */
final class JsonPatch {
    private static final List<String> OPERATIONS = List.of("add", "remove", "replace", "move", "copy", "test");

    /** Values that a patch copies are not in the request body, so no other limit counts their memory. */
    private static final long MAX_VALUES_FOR_THE_HEAP = Runtime.getRuntime().maxMemory() / 1000;

    private final Shape shape;
    private final Limits limits;
    private final Deadline deadline;
    private MutableValue root;
    private long copied;
    private long copiedValues;

    JsonPatch(MutableValue root, Shape shape, Limits limits, Deadline deadline) {
        this.root = root;
        this.shape = shape;
        this.limits = limits;
        this.deadline = deadline;
    }

    MutableValue apply(List<Value> operations) {
        for (int i = 0; i < operations.size(); i++) {
            deadline.check();
            try {
                if (!(operations.get(i) instanceof ObjectValue operation)) {
                    throw new InvalidValueException("not an object");
                }
                apply(operation);
            } catch (InvalidValueException wrong) {
                throw new LaminaException(
                        Failure.INVALID_PATCH,
                        "Patch cannot be applied",
                        Issues.of(Integer.toString(i), wrong.issue()));
            }
        }
        return root;
    }

    private void apply(ObjectValue operation) {
        String name = text(operation, "op");
        JsonPointer path = JsonPointer.parse(text(operation, "path"));
        switch (name) {
            case "add" -> add(path, MutableValue.of(member(operation, "value")));
            case "remove" -> remove(path);
            case "replace" -> replace(path, MutableValue.of(member(operation, "value")));
            case "move" -> move(JsonPointer.parse(text(operation, "from")), path);
            case "copy" -> add(path, MutableValue.of(copy(JsonPointer.parse(text(operation, "from")))));
            case "test" -> {
                if (!copy(path).equals(member(operation, "value").plain())) {
                    throw new InvalidValueException("the test of " + Texts.quote(path.text()) + " failed");
                }
            }
            default ->
                throw new InvalidValueException(
                        "unknown op " + Texts.quote(name) + SpellingHints.hintOrChoices(name, OPERATIONS));
        }
    }

    private void add(JsonPointer path, MutableValue value) {
        if (path.isRoot()) {
            root = value;
            return;
        }
        switch (holder(path)) {
            case MutableValue.Members object -> object.members.put(path.last(), value);
            case MutableValue.Elements list ->
                list.elements.add(
                        path.last().equals("-")
                                ? list.elements.size()
                                : path.index(path.last(), list.elements.size() + 1),
                        value);
            case MutableValue.Leaf ignored -> throw path.missing();
        }
    }

    /** A patch must not reveal whether a hidden field is present, so removing or replacing one always succeeds. */
    private void remove(JsonPointer path) {
        if (path.isRoot()) {
            throw new InvalidValueException("the whole document cannot be removed");
        }
        switch (holder(path)) {
            case MutableValue.Members object -> {
                if (object.remove(path.last()) == null && !isHidden(path)) {
                    throw path.missing();
                }
            }
            case MutableValue.Elements list -> list.elements.remove(path.index(path.last(), list.elements.size()));
            case MutableValue.Leaf ignored -> throw path.missing();
        }
    }

    private void replace(JsonPointer path, MutableValue value) {
        if (!isHidden(path)
                && at(path, path.tokens()) instanceof MutableValue.Members before
                && value instanceof MutableValue.Members after
                && Objects.equals(before.members.get("id"), after.members.get("id"))) {
            after.origin = before.origin;
        }
        if (!path.isRoot()) {
            remove(path);
        }
        add(path, value);
    }

    private void move(JsonPointer from, JsonPointer to) {
        MutableValue moved = read(from);
        if (to.isInside(from)) {
            throw new InvalidValueException("a value cannot be moved into itself");
        }
        if (!to.tokens().equals(from.tokens())) {
            remove(from);
            add(to, moved);
        }
    }

    /** Each copy can double the document's size, so the total of all copies is limited. */
    private Value copy(JsonPointer from) {
        Value value = new PatchResult(read(from), limits).value();
        copied += ValueSizes.weight(value);
        if (copied > limits.of(Limit.BODY_BYTES)) {
            throw new InvalidValueException(
                    "the total size of copies and tests is " + limits.refusal(Limit.BODY_BYTES));
        }
        copiedValues += ValueSizes.count(value);
        if (copiedValues > limits.of(Limit.BODY_VALUES)) {
            throw new InvalidValueException(
                    "the number of values in copies and tests is " + limits.refusal(Limit.BODY_VALUES));
        }
        if (copiedValues > MAX_VALUES_FOR_THE_HEAP) {
            throw new InvalidValueException("copies and tests would take more memory than the server's heap has");
        }
        return value;
    }

    private MutableValue read(JsonPointer path) {
        if (isHidden(path)) {
            throw new InvalidValueException(Texts.quote(path.text()) + " is hidden, and cannot be read");
        }
        return at(path, path.tokens());
    }

    private MutableValue holder(JsonPointer path) {
        return at(path, path.tokens().subList(0, path.tokens().size() - 1));
    }

    private MutableValue at(JsonPointer path, List<String> tokens) {
        MutableValue mutable = root;
        for (String token : tokens) {
            mutable = switch (mutable) {
                case MutableValue.Members object -> object.members.get(token);
                case MutableValue.Elements list -> list.elements.get(path.index(token, list.elements.size()));
                case MutableValue.Leaf ignored -> null;
            };
            if (mutable == null) {
                throw path.missing();
            }
        }
        return mutable;
    }

    private boolean isHidden(JsonPointer path) {
        Shape current = shape;
        for (String token : path.tokens()) {
            Shape member = current.member(token);
            current = member != null ? member : current.items();
            if (current == null || current.is(Trait.HIDDEN)) {
                return current != null;
            }
        }
        return false;
    }

    private static String text(ObjectValue operation, String key) {
        if (member(operation, key) instanceof StringValue text) {
            return text.value();
        }
        throw new InvalidValueException(Texts.quote(key) + " is not a string");
    }

    private static Value member(ObjectValue operation, String key) {
        Value member = operation.find(key);
        if (member == null) {
            throw new InvalidValueException(Texts.quote(key) + " is missing");
        }
        return member;
    }
}
