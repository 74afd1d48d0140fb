package dev.lamina.app.definition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Networknt;
import dev.lamina.app.support.Program;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Keeps {@code definition.schema.json} in step with the readers. It walks the schema, and puts a wrong key or word at
 * each place of a definition. The reader's message then lists what is valid there, and the schema must list the same.
 */
class EditorSchemaAgreementTest {
    private static final ObjectValue SCHEMA =
            Json.read(Program.run(0, "schema").out()).asObject();
    private static final ObjectValue TYPE_MAPPING = definition("typeMapping");

    /** No valid word is close to this one, so a message lists them all instead of suggesting one. */
    private static final String WRONG = "zzzzzzzzzzzz";

    private static final Pattern CHOICES = Pattern.compile(
            "\"" + WRONG + "\".*; expected one of: (.*)|expected (\\w+(?:, \\w+)* or \\w+), found \"" + WRONG);
    private static final Pattern WRONG_FORM =
            Pattern.compile("expected .*, found |needs a type|unknown (key|mode|total|format|onDelete)");
    private static final List<Value> SAMPLES = Json.read("""
            [true, -1, 0, 1, 1.5, 70000, "1ms", "1s", "1m", "1h", "1d", "1w", "1MB", ["string"], {"%s": "string"}]
            """.formatted(WRONG)).asList();

    private static final List<Place> PLACES = places();

    @TempDir
    Path folder;

    /**
     * A place in a definition.
     *
     * @param around makes a whole definition that has a value at this place
     */
    private record Place(String path, ObjectValue schema, UnaryOperator<Value> around) {
        Place inner(String step, Value inner, UnaryOperator<Value> wrap) {
            return new Place(path + "/" + step, inner.asObject(), value -> around.apply(wrap.apply(value)));
        }
    }

    @Test
    void eachMappingHasTheKeysOfItsReader() {
        assertThat(PLACES).extracting(Place::path).contains("/auth/apiKeys/0/roles", "/resources/a/blob/maxBytes");
        for (Place place : PLACES) {
            if (!forms(place.schema()).toList().contains(TYPE_MAPPING)) {
                assertThat(forms(place.schema()).flatMap(form -> members(form, "properties").keySet().stream()))
                        .as("the keys of %s in definition.schema.json", place.path())
                        .containsExactlyInAnyOrderElementsOf(valid(place, ObjectValue.of(WRONG, "string")));
            }
        }
    }

    @Test
    void eachTypeHasTheKeysOfItsReader() {
        Place field = place("/types/a");
        for (String type : words(definition("builtInType"))) {
            assertThat(keysOfType(type))
                    .as("the keys of the type %s in definition.schema.json", type)
                    .containsExactlyInAnyOrderElementsOf(valid(field, ObjectValue.of("type", type, WRONG, 1)));
        }
        for (String form : List.of("anyOf", "allOf", "$ref")) {
            assertThat(keysOfType(form))
                    .as("the keys beside %s in definition.schema.json", form)
                    .containsExactlyInAnyOrderElementsOf(valid(field, ObjectValue.of(form, List.of(), WRONG, 1)));
        }
    }

    @Test
    void eachChoiceHasTheWordsOfItsReader() {
        assertThat(words(place("/server/accessLog").schema())).containsExactly("apache", "json");
        for (Place place : PLACES) {
            // The other words that a message offers are the named type of this place, booleans, and URL schemes.
            assertThat(words(place.schema()))
                    .as("the choices of %s in definition.schema.json", place.path())
                    .containsExactlyInAnyOrderElementsOf(valid(place, Value.of(WRONG)).stream()
                            .filter(word -> !word.matches("a|true|false|.*:.*"))
                            .toList());
        }
    }

    @Test
    void theSchemaRefusesOnlyFormsThatTheReaderRefuses() {
        List<String> refused = new ArrayList<>();
        Map<ObjectValue, List<Value>> refusedBySchema = new HashMap<>();
        for (Place place : PLACES) {
            refusedBySchema
                    .computeIfAbsent(place.schema().without("description"), schema -> {
                        Networknt editor = validator(place);
                        return SAMPLES.stream()
                                .filter(sample -> !editor.faults(sample).isEmpty())
                                .toList();
                    })
                    .stream()
                    .filter(sample ->
                            !WRONG_FORM.matcher(mistakes(place, sample)).find())
                    .forEach(sample -> refused.add(place.path() + ": " + sample));
        }
        assertThat(refused)
                .as("the values that only definition.schema.json refuses")
                .isEmpty();
    }

    @Test
    void eachKeyHasADescriptionAndEachLimitItsRange() {
        assertThat(PLACES)
                .filteredOn(place -> !place.path().matches(".*/(a|0)"))
                .allSatisfy(place ->
                        assertThat(place.schema().get("description").asString()).endsWith("."));
        for (Limit limit : Limit.values()) {
            Place place = place("/server/limits/" + limit.key());
            assertThat(place.schema().get("description").asString()).endsWith(" " + limit.standard() + ".");
            assertThat(validator(place).faults(Value.of(limit.highest()))).isEmpty();
        }
    }

    /** Returns the keys or words that the reader names as valid when it finds the wrong one. */
    private List<String> valid(Place place, Value wrong) {
        return CHOICES.matcher(mistakes(place, wrong))
                .results()
                .findFirst()
                .map(found -> found.group(1) != null ? found.group(1) : found.group(2))
                .map(words -> List.of(words.split(", | or ", -1)))
                .orElse(List.of());
    }

    private String mistakes(Place place, Value value) {
        try {
            DefinitionFile.load(
                    Files.writeString(
                            folder.resolve("api.json"),
                            place.around().apply(value).toString()),
                    Map.of());
            return "";
        } catch (UsageException wrong) {
            return wrong.getMessage();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Lists the places from the top down. A mapping that the schema uses at several places is entered only once. */
    private static List<Place> places() {
        List<Place> all = new ArrayList<>();
        Set<ObjectValue> entered = new HashSet<>();
        Deque<Place> left = new ArrayDeque<>(List.of(new Place("", SCHEMA, value -> value)));
        while (!left.isEmpty()) {
            Place place = left.removeFirst();
            all.add(place);
            for (ObjectValue form : forms(place.schema()).filter(entered::add).toList()) {
                members(form, "properties").forEach((key, inner) -> {
                    ObjectValue beside = form.equals(TYPE_MAPPING) ? typeThatTakes(key) : ObjectValue.EMPTY;
                    left.add(place.inner(key, inner, value -> beside.with(key, value)));
                });
                if (form.find("additionalProperties") instanceof ObjectValue inner) {
                    left.add(place.inner("a", inner, value -> ObjectValue.of("a", value)));
                }
                if (form.find("items") instanceof ObjectValue inner) {
                    left.add(place.inner("0", inner, value -> new ListValue(List.of(value))));
                }
            }
        }
        return all;
    }

    private static Place place(String path) {
        return PLACES.stream()
                .filter(place -> place.path().equals(path))
                .findFirst()
                .orElseThrow();
    }

    private static Networknt validator(Place place) {
        return Networknt.of(
                place.schema().with("$schema", SCHEMA.get("$schema")).with("definitions", SCHEMA.get("definitions")));
    }

    private static ObjectValue typeThatTakes(String key) {
        return Set.of("anyOf", "allOf", "$ref").contains(key)
                ? ObjectValue.EMPTY
                : ObjectValue.of("type", onlyTypesOf(key).map(List::getFirst).orElse("string"));
    }

    private static List<String> keysOfType(String type) {
        return members(TYPE_MAPPING, "properties").keySet().stream()
                .filter(key ->
                        onlyTypesOf(key).map(types -> types.contains(type)).orElse(true))
                .toList();
    }

    /** Returns the built-in types that take a key, or nothing if every type does. */
    private static Optional<List<String>> onlyTypesOf(String key) {
        return Optional.ofNullable(members(TYPE_MAPPING, "dependencies").get(key))
                .map(rule ->
                        words(members(rule.asObject(), "properties").get("type").asObject()));
    }

    private static List<String> words(ObjectValue schema) {
        return forms(schema)
                .filter(form -> form.has("enum"))
                .flatMap(form -> form.get("enum").asList().stream())
                .map(Value::asString)
                .toList();
    }

    /** Returns the alternatives of a schema, with its references followed. */
    private static Stream<ObjectValue> forms(ObjectValue schema) {
        if (schema.has("$ref")) {
            return forms(definition(schema.get("$ref").asString().replace("#/definitions/", "")));
        }
        return schema.has("anyOf")
                ? schema.get("anyOf").asList().stream().flatMap(form -> forms(form.asObject()))
                : Stream.of(schema);
    }

    private static ObjectValue definition(String name) {
        return members(SCHEMA, "definitions").get(name).asObject();
    }

    private static Map<String, Value> members(ObjectValue schema, String keyword) {
        return schema.find(keyword) instanceof ObjectValue found ? found.members() : Map.of();
    }
}
