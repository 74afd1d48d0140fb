package dev.lamina.app.migration;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.call.Migration;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Applies random changes to a definition over random items, with writes between the start and the migration. A model of
 * plain maps gives the expected values. {@code -Dlamina.migrations=N} runs N sequences.
 */
class RandomMigrationsTest extends Migrating {
    private static final int CHANGES = 14;

    private enum Type {
        TEXT("string"),
        INTEGER("integer"),
        TEXTS("array, items: string"),
        INTEGERS("array, items: integer"),
        TIME("time");

        final String yaml;

        Type(String yaml) {
            this.yaml = yaml;
        }
    }

    /** Each value is a small number, which the field's type spells in its own way. A field of times spells it as one. */
    private static final class Field {
        String name;
        Type type;
        boolean holdsTimes;
        boolean isDeclared = true;
        Integer standard;
        String keys = "";
        final Map<String, Integer> values = new HashMap<>();

        Value spelled(int number) {
            Value text =
                    Value.of(holdsTimes ? "2020-01-0" + (number + 1) + "T00:00:00.000Z" : Integer.toString(number));
            Value scalar = type == Type.INTEGER || type == Type.INTEGERS ? Value.of(number) : text;
            return type == Type.TEXTS || type == Type.INTEGERS ? new ListValue(List.of(scalar)) : scalar;
        }
    }

    private final List<Field> fields = new ArrayList<>();
    private final Set<String> deleted = new HashSet<>();
    private final List<String> ids = List.of("a", "b", "c", "d", "e", "f");
    private Random random;
    private String resource;
    private String resourceKeys;
    private int names;

    @Test
    void eachSequenceOfChangesGivesTheExpectedValues() {
        for (int sequence = 0; sequence < Integer.getInteger("lamina.migrations", 2); sequence++) {
            random = new Random(sequence + store.name().hashCode());
            begin();
            for (int i = 0; i < CHANGES; i++) {
                change();
                verify();
            }
            fields.forEach(field -> field.isDeclared = true);
            serve(definition());
            verify();
        }
    }

    private void begin() {
        fields.clear();
        deleted.clear();
        resource = "r" + names++;
        resourceKeys = "";
        IntStream.range(0, 3).forEach(i -> addField());
        serve(definition());
        for (String id : ids) {
            fields.stream()
                    .filter(field -> random.nextInt(4) > 0)
                    .forEach(field -> field.values.put(id, random.nextInt(5)));
            http.put("/" + resource + "/" + id, expected(id).toString()).is(201);
            if (random.nextInt(3) == 0 && !id.equals("a")) {
                http.delete("/" + resource + "/" + id).is(204);
                deleted.add(id);
            }
        }
    }

    private Field addField() {
        Field field = new Field();
        field.name = "f" + names++;
        field.holdsTimes = random.nextInt(3) == 0;
        field.type = anyType(field);
        fields.add(field);
        return field;
    }

    private Type anyType(Field field) {
        return pick(
                field.holdsTimes
                        ? List.of(Type.TEXT, Type.TEXTS, Type.TIME)
                        : List.of(Type.TEXT, Type.TEXTS, Type.INTEGER, Type.INTEGERS));
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void change() {
        Field field = random.nextInt(5) == 0 ? addField() : pick(fields);
        field.isDeclared = true;
        boolean drops = random.nextInt(6) == 0;
        Runnable effect = changeField(field);
        if (random.nextInt(6) == 0) {
            resourceKeys = "was: " + resource + ", ";
            resource = "r" + names++;
        }
        serve(definition());
        if (resourceKeys.isEmpty()) {
            writeAnotherField(field);
        }
        migrate(drops ? Migration.DEFAULT.drop() : Migration.DEFAULT);
        effect.run();
        for (Field each : fields) {
            if (each.isDeclared && each.standard != null) {
                ids.forEach(id -> each.values.putIfAbsent(id, each.standard));
            } else if (!each.isDeclared && drops) {
                each.values.clear();
            }
        }
        assertThat(migrate()).as(definition()).contains(resource + ": 6 items checked, 0 changed.");
        field.keys = "";
        resourceKeys = "";
    }

    /** Changes the field's definition, and returns what a migration must do to its values. */
    private Runnable changeField(Field field) {
        if (random.nextInt(6) == 0) {
            field.isDeclared = false;
            field.standard = null;
            return () -> {};
        }
        if (random.nextBoolean()) {
            field.keys = ", was: " + field.name;
            field.name = "f" + names++;
        }
        field.type = random.nextBoolean() ? anyType(field) : field.type;
        int one = random.nextInt(5);
        int other = 5 + random.nextInt(3);
        int kind = random.nextInt(4);
        if (kind == 0) {
            field.standard = other;
        } else if (kind == 1 && field.standard == null) {
            field.keys += ", fill: " + field.spelled(one);
            return () -> ids.forEach(id -> field.values.putIfAbsent(id, one));
        } else if (kind == 2 && !(field.spelled(0) instanceof ListValue)) {
            field.keys += ", replace: {" + field.spelled(one) + ": " + field.spelled(other) + "}";
            return () -> field.values.replaceAll((id, value) -> value == one ? other : value);
        }
        return () -> {};
    }

    private void writeAnotherField(Field changed) {
        Field field = pick(fields);
        if (field != changed && field.isDeclared) {
            field.values.put("a", random.nextInt(5));
            http.patch(
                            "/" + resource + "/a",
                            ObjectValue.of(field.name, field.spelled(field.values.get("a")))
                                    .toString())
                    .is(200);
        }
    }

    private String definition() {
        return fields.stream()
                .filter(field -> field.isDeclared)
                .map(field -> ", %s: {type: %s, filterable: true%s%s}"
                        .formatted(
                                field.name,
                                field.type.yaml,
                                field.keys,
                                field.standard == null ? "" : ", default: " + field.spelled(field.standard)))
                .collect(Collectors.joining(
                        "",
                        "resources: {" + resource + ": {" + resourceKeys
                                + "history: true, softDelete: {}, fields: {id: string",
                        "}}}"));
    }

    private ObjectValue expected(String id) {
        ObjectValue.Builder item = ObjectValue.builder().put("id", Value.of(id));
        fields.stream()
                .filter(field -> field.isDeclared && field.values.containsKey(id))
                .forEach(field -> item.put(field.name, field.spelled(field.values.get(id))));
        return item.build();
    }

    private void verify() {
        List<Value> all = Stream.of("", "/_deleted")
                .flatMap(route -> http.get("/" + resource + route).is(200).untagged().asList().stream())
                .<Value>map(item -> item.asObject().without("_deleted"))
                .toList();
        assertThat(all)
                .as(definition())
                .containsExactlyInAnyOrderElementsOf(
                        ids.stream().map(this::expected).toList());
        assertThat(http.get("/" + resource + "/a/_history")
                        .body()
                        .asList()
                        .getLast()
                        .asObject()
                        .get("item"))
                .as(definition())
                .isEqualTo(expected("a"));
        for (Field field : fields) {
            Integer value = field.values.get("a");
            if (field.isDeclared && value != null) {
                Value operand = field.spelled(value) instanceof ListValue list
                        ? list.elements().getFirst()
                        : field.spelled(value);
                http.get("/" + resource, "filter=" + ObjectValue.of(field.name, operand))
                        .ids(ids.stream()
                                .filter(id -> !deleted.contains(id) && value.equals(field.values.get(id)))
                                .collect(Collectors.joining(" ")));
            }
        }
    }
}
