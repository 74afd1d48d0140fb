package dev.lamina.http.codec;

import dev.lamina.resource.Limit;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Untyped;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds an object from the fields of an HTML form. {@code a.b} and {@code a[b]} nest, and a name may repeat for an array. */
final class FormFields {
    private static final Pattern INDEX = Pattern.compile("[0-9]{1,9}");

    /** Holds the values and the nested fields that the form has under one name. */
    private static final class Node {
        boolean isArray;
        final List<String> texts = new ArrayList<>();
        final Map<String, Node> members = new LinkedHashMap<>();
    }

    private final Payload payload;
    private final Node root = new Node();

    FormFields(Payload payload) {
        this.payload = payload;
    }

    void add(String name, String text) {
        String[] keys = name.replace("[]", "")
                .replace("]", "")
                .split("[.\\[]", payload.limits().of(Limit.BODY_DEPTH) + 1);
        payload.requireDepth(keys.length);
        Node node = root;
        for (String key : keys) {
            payload.countValue();
            node = node.members.computeIfAbsent(key, absent -> new Node());
        }
        node.texts.add(text);
        node.isArray |= name.endsWith("[]");
    }

    Value object() {
        return members(root, payload.shape());
    }

    /** Returns null for an empty input whose field cannot hold an empty value. */
    private static @Nullable Value value(String name, Node node, Shape shape) {
        if (!node.members.isEmpty() && !node.texts.isEmpty()) {
            throw Payload.malformed("the form has both " + Texts.quote(name) + " and fields within it");
        }
        Shape items = Forms.orAny(shape.items());
        if (!node.members.isEmpty()
                && shape.isOnly(Kind.LIST)
                && node.members.keySet().stream().allMatch(INDEX.asMatchPredicate())) {
            return list(node.members.entrySet().stream()
                    .sorted(Comparator.comparingInt(element -> Integer.parseInt(element.getKey())))
                    .<@Nullable Value>map(element -> value(element.getKey(), element.getValue(), items)));
        }
        if (!node.members.isEmpty()) {
            return members(node, shape);
        }
        return node.isArray || node.texts.size() > 1 || shape.isOnly(Kind.LIST)
                ? list(node.texts.stream().<@Nullable Value>map(text -> scalar(text, items)))
                : scalar(node.texts.getFirst(), shape);
    }

    private static Value list(Stream<@Nullable Value> elements) {
        return new ListValue(elements.<Value>flatMap(Stream::ofNullable).toList());
    }

    private static Value members(Node node, Shape shape) {
        ObjectValue.Builder members = ObjectValue.builder();
        node.members.forEach((key, member) -> members.put(key, value(key, member, Forms.orAny(shape.member(key)))));
        return members.build();
    }

    /** A browser sends every input, whether or not it was filled in. */
    private static @Nullable Value scalar(String text, Shape shape) {
        return !text.isEmpty()
                ? Untyped.scalar(shape, text)
                : shape.allows(Kind.NULL) && !shape.isOpen() ? NullValue.NULL : null;
    }
}
