package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.value.JsonText;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Copies a stored value to an answer. It picks, orders and hides the members of objects as {@link Forms#visible} does, but
 * works on bytes. It is immutable once {@link ShapeCopiers} has returned it.
 */
public final class Copier {
    /**
     * Describes one member of the copy.
     *
     * @param key its key in the copy
     * @param name the stored member that it is copied from; null if its value is supplied by the caller
     * @param shape the shape of the stored member
     */
    public record Member(String key, @Nullable String name, Shape shape) {
        public static Member supplied(String key) {
            return new Member(key, null, Shape.ANY);
        }
    }

    /** @param source an index into the stored names, or into the supplied values if there is no copier */
    @SuppressWarnings("ArrayRecordComponent") // Steps are never compared, and the label never changes.
    private record Step(
            Member member,
            byte[] label,
            int source,
            @Nullable Copier copier) {}

    private static final Value[] NONE_SUPPLIED = {};

    private final Shape shape;
    private final Step[] steps;
    private final NameTable names;

    /** Is null if undeclared members are left out. */
    private final @Nullable Copier undeclared;

    private final Copier elements;
    private final boolean mayCopyTag;

    /**
     * @param withUndeclared whether the members that the shape allows but does not declare follow the listed ones
     * @param inner returns the copier for a nested shape
     */
    Copier(Shape shape, List<Member> members, boolean withUndeclared, Function<Shape, Copier> inner) {
        Function<Shape, Copier> of = nested -> nested.equals(shape) ? this : inner.apply(nested);
        Shape values = withUndeclared ? shape.values() : null;
        List<String> stored = members.stream()
                .map(Member::name)
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        this.shape = shape;
        this.names = new NameTable(stored);
        this.undeclared = values == null ? null : of.apply(values);
        this.elements = of.apply(Objects.requireNonNullElse(shape.items(), shape));
        this.mayCopyTag = members.stream().anyMatch(member -> member.key().equals(CopiedObject.TAG))
                || (values != null && shape.member(CopiedObject.TAG) != null);
        this.steps = new Step[members.size()];
        int supplied = 0;
        for (int i = 0; i < steps.length; i++) {
            Member member = members.get(i);
            byte[] label = label(member.key());
            steps[i] = member.name() == null
                    ? new Step(member, label, supplied++, null)
                    : new Step(member, label, stored.indexOf(member.name()), of.apply(member.shape()));
        }
    }

    private void copy(EncodedDocument document, int node, JsonOutput out) {
        int first = document.firstByte(node);
        if (first == '{') {
            out.close(copyMembers(document, node, NONE_SUPPLIED, out), '}');
        } else if (first == '[') {
            char separator = '[';
            for (int element = EncodedDocument.firstInside(node), end = document.next(node);
                    element < end;
                    element = document.next(element)) {
                out.write(separator);
                elements.copy(document, element, out);
                separator = ',';
            }
            out.close(separator, ']');
        } else {
            document.copyScalar(node, out);
        }
    }

    /** Writes an object but for its closing brace, and returns the separator that a further member needs. */
    char copyMembers(EncodedDocument document, int object, @Nullable Value[] supplied, JsonOutput out) {
        int[] nodes = names.locate(document, object);
        char separator = '{';
        for (Step step : steps) {
            Copier copier = step.copier();
            if (copier != null ? nodes[step.source()] != NameTable.ABSENT : supplied[step.source()] != null) {
                out.write(separator);
                out.write(step.label());
                if (copier != null) {
                    copier.copy(document, nodes[step.source()], out);
                } else {
                    out.write(requireNonNull(supplied[step.source()]));
                }
                separator = ',';
            }
        }
        if (undeclared != null) {
            for (int node : undeclaredIn(document, object)) {
                out.write(separator);
                document.copyKey(node, out);
                undeclared.copy(document, node, out);
                separator = ',';
            }
        }
        return separator;
    }

    private List<Integer> undeclaredIn(EncodedDocument document, int object) {
        List<Integer> nodes = new ArrayList<>();
        for (int node = EncodedDocument.firstInside(object), end = document.next(object);
                node < end;
                node = document.next(node)) {
            if (isUndeclared(document.key(node))) {
                nodes.add(node);
            }
        }
        nodes.sort(document::compareKeys);
        return nodes;
    }

    private boolean isUndeclared(String key) {
        return !shape.fields().containsKey(key) && shape.member(key) != null;
    }

    /** Tells whether a copy may have a member with the key of the tag. */
    boolean mayCopyTag() {
        return mayCopyTag;
    }

    static byte[] label(String key) {
        return (JsonText.STANDARD.quote(key) + ":").getBytes(UTF_8);
    }

    /** Returns the copy of a whole document as a tree. */
    ObjectValue decode(EncodedDocument document, @Nullable Value[] supplied) {
        ObjectValue stored = document.decodeOnce();
        ObjectValue.Builder copy = ObjectValue.builder();
        for (Step step : steps) {
            Member member = step.member();
            Value value = member.name() == null ? supplied[step.source()] : stored.find(member.name());
            if (value != null) {
                copy.append(member.key(), member.name() == null ? value : Forms.visible(member.shape(), value));
            }
        }
        if (undeclared != null) {
            for (String key : stored.sortedKeys()) {
                if (isUndeclared(key)) {
                    copy.append(key, Forms.visible(undeclared.shape, stored.get(key)));
                }
            }
        }
        return copy.build();
    }
}
