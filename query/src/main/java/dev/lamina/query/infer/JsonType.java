package dev.lamina.query.infer;

import dev.lamina.query.rows.FileOptions;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Infers the type of the JSON values at one position of the rows. Values of several kinds make it {@code any}. */
final class JsonType implements ObservedType {
    /** An object with more keys than this is probably a dictionary, whose keys are data. */
    private static final int MAX_FIELDS = 100;

    private static final int MAX_DEPTH = 6;

    private final FileOptions fileOptions;
    private final int depth;
    private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    private final DateCells dates;
    private final Map<String, JsonType> fields = new LinkedHashMap<>();
    private @Nullable JsonType items;
    private boolean isOpen;
    private boolean hasNulls;
    private boolean hasFraction;
    private int longest;

    JsonType(FileOptions fileOptions, int depth) {
        this.fileOptions = fileOptions;
        this.depth = depth;
        this.dates = new DateCells(fileOptions, true);
        this.isOpen = depth == MAX_DEPTH;
    }

    void add(Value value) {
        if (value.kind() == Kind.NULL) {
            hasNulls = true;
            return;
        }
        kinds.add(value.kind());
        hasFraction |= value instanceof DoubleValue;
        if (value instanceof StringValue text) {
            longest = Math.max(longest, Texts.bytes(text.value()));
            dates.add(text.value());
        } else if (value instanceof ListValue list && !isOpen) {
            list.elements().forEach(this::addElement);
        } else if (value instanceof ObjectValue object) {
            object.members().forEach(this::addMember);
        }
    }

    private void addElement(Value element) {
        if (items == null) {
            items = new JsonType(fileOptions, depth + 1);
        }
        items.add(element);
    }

    private void addMember(String key, Value member) {
        if (!isOpen && !fields.containsKey(key) && (fields.size() == MAX_FIELDS || !FieldNames.isValidNested(key))) {
            isOpen = true;
            fields.clear();
        }
        if (!isOpen) {
            fields.computeIfAbsent(key, first -> new JsonType(fileOptions, depth + 1))
                    .add(member);
        }
    }

    @Override
    public ObjectValue schema() {
        if (kinds.size() != 1) {
            return ObjectValue.of("type", "any");
        }
        ObjectValue schema = switch (kinds.iterator().next()) {
            case BOOLEAN -> ObjectValue.of("type", "boolean");
            case NUMBER -> ObjectValue.of("type", hasFraction ? "number" : "integer");
            case STRING, TIME, NULL -> dates.schema().orElse(ObjectValue.of("type", "string"));
            case LIST ->
                items == null
                        ? ObjectValue.of("type", "array")
                        : ObjectValue.of("type", "array", "items", shortest(items.schema()));
            case OBJECT -> fields.isEmpty() ? ObjectValue.of("type", "object") : ObjectValue.of("fields", members());
        };
        return hasNulls ? schema.with("nullable", true) : schema;
    }

    private ObjectValue members() {
        ObjectValue.Builder members = ObjectValue.builder();
        fields.forEach((name, field) -> members.put(name, shortest(field.schema())));
        return members.build();
    }

    /** A definition may give a type's name in place of a schema that has no other key. */
    static Value shortest(ObjectValue schema) {
        return schema.members().size() == 1 && schema.has("type") ? schema.get("type") : schema;
    }

    @Override
    public int longest() {
        return longest;
    }

    @Override
    public Optional<String> advice() {
        return kinds.equals(Set.of(Kind.STRING)) ? dates.advice() : Optional.empty();
    }
}
