package dev.lamina.schema.definition;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.error.SpellingHints;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Represents one node of a definition file. Each read method reports a mistake and returns nothing when the node has
 * another form, so that reading continues and finds all mistakes at once.
 */
public final class DefinitionNode {
    /** Represents the content of a node. */
    public sealed interface Content {
        /**
         * @param text the scalar as it was written, so that {@code version: 1.10} can be read as "1.10"
         * @param loose whether it came from an environment variable, so that its text may also be read as a number or a
         *     boolean
         */
        record Scalar(Value value, String text, boolean loose) implements Content {}

        record Sequence(List<DefinitionNode> entries) implements Content {}

        record Mapping(Map<String, DefinitionNode> entries) implements Content {}

        /** Marks a node whose mistake has already been reported. */
        record Broken() implements Content {}
    }

    private final Location location;
    private final Content content;
    private final List<Mistake> mistakes;

    public DefinitionNode(Location location, Content content, List<Mistake> mistakes) {
        this.location = location;
        this.content = content;
        this.mistakes = mistakes;
    }

    /** Returns a tree that was not read from a file. */
    static DefinitionNode of(Value value, Location location, List<Mistake> mistakes) {
        Content content;
        if (value instanceof ObjectValue object) {
            Map<String, DefinitionNode> entries = new LinkedHashMap<>();
            object.members().forEach((key, member) -> entries.put(key, of(member, location.at(key), mistakes)));
            content = new Content.Mapping(entries);
        } else if (value instanceof ListValue list) {
            content = new Content.Sequence(IntStream.range(0, list.elements().size())
                    .mapToObj(i -> of(list.elements().get(i), location.at(Integer.toString(i)), mistakes))
                    .toList());
        } else {
            content = new Content.Scalar(
                    value, value instanceof StringValue text ? text.value() : value.toString(), false);
        }
        return new DefinitionNode(location, content, mistakes);
    }

    Location location() {
        return location;
    }

    public Content content() {
        return content;
    }

    public void report(String message) {
        if (!(content instanceof Content.Broken)) {
            mistakes.add(new Mistake(location, message));
        }
    }

    public Optional<String> text() {
        return content instanceof Content.Scalar scalar && !scalar.text().isEmpty()
                ? Optional.of(scalar.text())
                : expected("text");
    }

    public Optional<Boolean> flag() {
        if (content instanceof Content.Scalar scalar
                && (scalar.value() instanceof BooleanValue
                        || (scalar.loose() && scalar.text().matches("true|false")))) {
            return Optional.of(Boolean.parseBoolean(scalar.text()));
        }
        return expected("true or false");
    }

    Optional<Number> number() {
        return numeric().<Number>map(Numbers::decimal).or(() -> expected("a number"));
    }

    public Optional<Integer> integer(int least, int most) {
        return numeric()
                .filter(value ->
                        value instanceof IntegerValue integer && integer.value() >= least && integer.value() <= most)
                .map(value -> (int) value.asLong())
                .or(() -> expected(
                        most == Integer.MAX_VALUE
                                ? "an integer of at least " + least
                                : "an integer from " + least + " to " + most));
    }

    public Optional<Integer> count() {
        return integer(0, Integer.MAX_VALUE);
    }

    /** Reads one of the named choices. */
    public <T> Optional<T> choice(String what, Map<String, T> choices) {
        return text().flatMap(name -> {
            if (!choices.containsKey(name)) {
                report("unknown " + what + " " + Texts.quote(name)
                        + SpellingHints.hintOrChoices(name, choices.keySet()));
            }
            return Optional.ofNullable(choices.get(name));
        });
    }

    /** Returns how a definition writes a constant: {@code optIn} for {@code OPT_IN}. */
    public static String spelling(Enum<?> constant) {
        return Pattern.compile("_(.)")
                .matcher(constant.name().toLowerCase(Locale.ROOT))
                .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
    }

    /** Reads one of an enum's constants. */
    public <E extends Enum<E>> Optional<E> choice(String what, Class<E> type) {
        Map<String, E> choices = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            choices.put(spelling(constant), constant);
        }
        return choice(what, choices);
    }

    /** Builds something from it, and reports the IllegalArgumentException with which that is refused. */
    public <T> Optional<T> attempt(Supplier<T> build) {
        try {
            return Optional.of(build.get());
        } catch (IllegalArgumentException refused) {
            report(String.valueOf(refused.getMessage()));
            return Optional.empty();
        }
    }

    /** Reads a filter, as text or as the same written in YAML. */
    public Optional<String> filter() {
        return content instanceof Content.Mapping ? Optional.of(value().toString()) : text();
    }

    public List<DefinitionNode> list() {
        return content instanceof Content.Sequence sequence
                ? sequence.entries()
                : this.<List<DefinitionNode>>expected("a list").orElse(List.of());
    }

    /** Returns the entries of a list that can be read so. */
    public <T> List<T> list(Function<DefinitionNode, Optional<T>> read) {
        return list().stream().flatMap(entry -> read.apply(entry).stream()).toList();
    }

    /** Reads one text, or a list of them. */
    public List<String> texts() {
        return content instanceof Content.Sequence
                ? list(DefinitionNode::text)
                : text().stream().toList();
    }

    /** Reads a mapping whose keys the author chooses, such as field names. */
    public Map<String, DefinitionNode> map() {
        return content instanceof Content.Mapping mapping
                ? mapping.entries()
                : this.<Map<String, DefinitionNode>>expected("a mapping").orElse(Map.of());
    }

    /** Reads a mapping whose keys Lamina defines. */
    public MappingReader keys() {
        return new MappingReader(map());
    }

    public Value value() {
        return switch (content) {
            case Content.Scalar scalar -> scalar.value();
            case Content.Sequence sequence ->
                new ListValue(
                        sequence.entries().stream().map(DefinitionNode::value).toList());
            case Content.Mapping mapping -> {
                ObjectValue.Builder members = ObjectValue.builder();
                mapping.entries().forEach((key, entry) -> members.put(key, entry.value()));
                yield members.build();
            }
            case Content.Broken ignored -> NullValue.NULL;
        };
    }

    private Optional<Value> numeric() {
        if (!(content instanceof Content.Scalar scalar)) {
            return Optional.empty();
        }
        return scalar.value().kind() == Kind.NUMBER
                ? Optional.of(scalar.value())
                : scalar.loose() && scalar.text().matches("-?[0-9.]+")
                        ? Numbers.parse(scalar.text())
                        : Optional.empty();
    }

    /** Reports that it is not of the form. */
    public <T> Optional<T> expected(String form) {
        report("expected " + form + ", found "
                + switch (content) {
                    case Content.Scalar scalar -> scalar.text().isEmpty() ? "nothing" : scalar.value();
                    case Content.Sequence ignored -> "a list";
                    case Content.Mapping ignored -> "a mapping";
                    case Content.Broken ignored -> "a mistake";
                });
        return Optional.empty();
    }
}
