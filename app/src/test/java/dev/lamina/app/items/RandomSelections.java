package dev.lamina.app.items;

import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.schema.CustomType;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.ReferenceType;
import dev.lamina.schema.Type;
import dev.lamina.schema.Types;
import dev.lamina.shape.Forms;
import dev.lamina.shape.OnDelete;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Mode;
import dev.lamina.testkit.RandomValues;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Generates a random definition of three related resources, with documents and selections of fields for it. */
final class RandomSelections {
    static final List<String> RESOURCES = List.of("a", "b", "a.c");
    private static final List<String> FIELDS = List.of("f", "g", "é", "long_name");
    private static final CustomType DOUBLED = new CustomType() {
        @Override
        public Kind kind() {
            return Kind.STRING;
        }

        @Override
        public Value validate(Value sent) {
            return sent;
        }

        @Override
        public Value serialize(Value stored) {
            return Value.of(stored.asString().repeat(2));
        }

        @Override
        public ObjectValue describe() {
            return ObjectValue.EMPTY;
        }
    };

    private final RandomValues random;

    RandomSelections(RandomValues random) {
        this.random = random;
    }

    /** An item of {@code a} refers to items of {@code b}, which refers back, and has children in {@code a.c}. */
    List<Resource> resources() {
        ReferenceType toB = Types.reference("b").onDelete(OnDelete.IGNORE);
        Resource children = resource(
                        "c",
                        item(Types.string()).field("a", Types.reference("a")).field("one", toB.inverse("cs")))
                .parent("a");
        return List.of(
                resource(
                                "a",
                                item(Types.string())
                                        .field("one", restricted(toB.inverse("as")))
                                        .field("many", Types.array(toB)))
                        .resource(children),
                resource(
                        "b",
                        item(Types.integer()).field("one", Types.reference("a").onDelete(OnDelete.IGNORE))));
    }

    private Resource resource(String name, ObjectType fields) {
        Resource resource = Resource.of(name, fields);
        resource = random.oneIn(4) ? resource.softDelete() : resource;
        return switch (random.below(4)) {
            case 0 -> resource.access(AccessRule.anyone().where("{n: {$ne: 0}}"), AccessRule.role("boss"));
            case 1 ->
                resource.access(
                        AccessRule.anyone(Mode.READ).where("{n: {$ne: 1}}"),
                        AccessRule.anyone(Mode.LIST).where("{n: {$ne: $auth.n}}"));
            case 2 -> resource.access(AccessRule.anyone().where("{one.n: {$ne: 2}}"));
            default -> resource.access(AccessRule.anyone());
        };
    }

    private ObjectType item(Type<?> id) {
        ObjectType item = fields(2)
                .field("id", id)
                .field("n", Types.integer().filterable().sortable());
        return random.oneIn(6) ? item.field("own", Types.any().readWhere("{n: $auth.n}")) : item;
    }

    private ObjectType fields(int depth) {
        ObjectType object = Types.object();
        for (String name : FIELDS) {
            object = random.oneIn(4) ? object : object.field(name, restricted(type(depth)));
        }
        return random.oneIn(8) ? object.field("sum", Types.any().computed(holder -> holder.find("f"))) : object;
    }

    private Type<?> restricted(Type<?> type) {
        return random.oneIn(8) ? type.hidden() : random.oneIn(6) ? type.readRoles("boss") : type;
    }

    private Type<?> type(int depth) {
        return switch (random.below(depth == 0 ? 5 : 9)) {
            case 0 -> random.oneIn(4) ? Types.custom(DOUBLED) : Types.string();
            case 1 -> Types.number().nullable();
            case 2 -> Types.time();
            case 3, 4 -> Types.any();
            case 5 -> Types.array(type(depth - 1));
            case 6 -> Types.dict(type(depth - 1));
            default -> fields(depth - 1);
        };
    }

    /** A fifth of the values do not fit their shape, as after a change of the definition. */
    ObjectValue document(String resource, Shape shape, int number) {
        return value(shape)
                .asObject()
                .with("id", resource.equals("b") ? Value.of(number) : Value.of("k" + number))
                .with("n", random.below(4))
                .with("a", "k" + random.below(6));
    }

    private Value value(Shape shape) {
        if (shape.reference() != null) {
            return shape.allows(Kind.STRING) ? Value.of("k" + random.below(7)) : Value.of(random.below(7));
        }
        if (shape.isOnly(Kind.LIST)) {
            return new ListValue(random.some(0, 3, () -> valueOrOther(shape.items())));
        }
        if (!shape.isOnly(Kind.OBJECT)) {
            return shape.allows(Kind.TIME)
                    ? Value.of(Instant.ofEpochMilli(random.below(2_000)))
                    : random.json(shape.isOpen() ? 2 : 0);
        }
        ObjectValue.Builder members = ObjectValue.builder();
        shape.fields().forEach((name, field) -> members.put(name, random.oneIn(6) ? null : valueOrOther(field)));
        random.some(0, 2, () -> random.pick(List.of("g", "z", "zz", "_x", "\uffff", "😀")))
                .forEach(key -> members.put(key, valueOrOther(Forms.orAny(shape.values()))));
        return members.build();
    }

    private Value valueOrOther(Shape shape) {
        return random.oneIn(5) ? random.json(2) : value(shape);
    }

    /** Some selections are invalid, or invalid for some callers. */
    String selection(String resource, Shape shape, Function<String, Shape> shapes, int depth) {
        List<String> parts = new ArrayList<>(random.oneIn(2) ? List.of("*") : List.of());
        shape.fields().forEach((name, field) -> {
            Shape element = field.isOnly(Kind.LIST) ? field.items() : field;
            String target =
                    element.reference() == null ? "" : element.reference().resource();
            boolean isNested =
                    depth > 0 && (!target.isEmpty() || !element.fields().isEmpty());
            if (!field.is(Trait.HIDDEN) && random.oneIn(target.isEmpty() ? 4 : 2)) {
                parts.add(alias(parts)
                        + name
                        + (isNested && !random.oneIn(4)
                                ? "{"
                                        + selection(
                                                target,
                                                target.isEmpty() ? element : shapes.apply(target),
                                                shapes,
                                                depth - 1)
                                        + "}"
                                : ""));
            }
        });
        Map<String, String> relations = resource.equals("a")
                ? Map.of("c", "a.c")
                : resource.equals("b") ? Map.of("as", "a", "cs", "a.c") : Map.of();
        new TreeMap<>(relations).forEach((name, target) -> {
            if (depth > 0 && random.oneIn(2)) {
                String window = random.pick(List.of(
                        "", "(limit:1)", "(limit:0)", "(sort:\"-n\",skip:1)", "(filter:\"{n:{$gt:0}}\",limit:2)"));
                parts.add(alias(parts) + name + window + "{"
                        + selection(target, shapes.apply(target), shapes, depth - 1) + "}");
            }
        });
        if (!resource.isEmpty() && random.oneIn(6)) {
            parts.add(alias(parts) + "_etag");
        }
        return parts.isEmpty() ? "*" : String.join(",", parts);
    }

    private String alias(List<String> earlier) {
        return random.oneIn(5) ? (random.oneIn(4) ? "g" : "x" + earlier.size()) + ":" : "";
    }
}
