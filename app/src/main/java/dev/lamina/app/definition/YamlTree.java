package dev.lamina.app.definition;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.schema.definition.Entry;
import dev.lamina.value.NullValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Turns YAML text into entries, and remembers where each one stands. */
final class YamlTree {
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

    /** Aliases of aliases multiply, and an alias can lead to itself. */
    private static final int MOST_ENTRIES = 500_000;

    private static final int DEEPEST = 200;

    private record Position(int line, int column) {}

    private final String file;
    private final String text;
    private final Map<String, String> environment;
    private final List<Mistake> mistakes;
    private final Map<Location, Position> positions = new HashMap<>();

    YamlTree(String file, String text, Map<String, String> environment, List<Mistake> mistakes) {
        this.file = file;
        // JSON may be indented with tabs, which the YAML scanner refuses. No JSON string holds one.
        this.text = text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text;
        this.environment = environment;
        this.mistakes = mistakes;
    }

    /** @throws UsageException when the text is not YAML */
    Entry root() {
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new CoreSchema())
                .setBufferSize(text.length() + 1)
                .setCodePointLimit(Integer.MAX_VALUE)
                .setMaxAliasesForCollections(10_000)
                .build();
        try {
            Node node = new Compose(settings)
                    .composeString(text)
                    .orElseThrow(() -> fatal("1:1", "the file is empty; it needs \"resources\""));
            return entry(node, node, Location.ROOT);
        } catch (MarkedYamlEngineException wrong) {
            // The library's own message quotes the line, which may hold a password.
            Position at = position(wrong.getProblemMark());
            throw fatal(at.line() + ":" + at.column(), "not valid YAML: " + wrong.getProblem() + advice(at));
        } catch (ReaderException wrong) {
            throw fatal(
                    TextFile.positionAfter(text.substring(0, Math.max(0, text.indexOf(wrong.getCodePoint())))),
                    "YAML does not allow the character U+%04X".formatted(wrong.getCodePoint()));
        } catch (YamlEngineException wrong) {
            throw fatal("1:1", "not valid YAML: " + wrong.getMessage());
        } catch (StackOverflowError tooDeep) {
            throw fatal("1:1", "nested too deeply");
        }
    }

    private String advice(Position at) {
        String line = text.lines().skip(at.line() - 1L).findFirst().orElse("");
        return line.contains("${") ? "; inside { } or [ ], a value with ${...} needs quotes" : "";
    }

    /** In the order of the file. A place that the file leaves out stands where the nearest one around it does. */
    String describe(List<Mistake> all) {
        return all.stream()
                .sorted(Comparator.comparing(
                        (Mistake mistake) -> find(mistake.location()),
                        Comparator.comparingInt(Position::line).thenComparingInt(Position::column)))
                .map(mistake -> {
                    Position at = find(mistake.location());
                    List<String> keys = mistake.location().keys();
                    String key =
                            keys.isEmpty() || mistake.message().startsWith("unknown ") ? "" : keys.getLast() + ": ";
                    return file + ":" + at.line() + ":" + at.column() + ": " + key + mistake.message();
                })
                .distinct()
                .collect(Collectors.joining("\n"));
    }

    private Position find(Location location) {
        Position position = positions.get(location);
        return position != null
                ? position
                : find(new Location(location.keys().subList(0, location.keys().size() - 1)));
    }

    private Entry entry(Node anchor, Node node, Location location) {
        Position at = position(anchor.getStartMark());
        positions.put(location, at);
        if (positions.size() > MOST_ENTRIES || location.keys().size() > DEEPEST) {
            throw fatal(at.line() + ":" + at.column(), "too large or too deep; does an alias lead to itself?");
        }
        Entry.Content content = switch (node) {
            case ScalarNode scalar -> scalar(scalar, location);
            case SequenceNode sequence ->
                new Entry.Content.Sequence(
                        IntStream.range(0, sequence.getValue().size())
                                .mapToObj(i -> entry(
                                        sequence.getValue().get(i),
                                        sequence.getValue().get(i),
                                        location.at(Integer.toString(i))))
                                .toList());
            case MappingNode mapping -> mapping(mapping, location);
            default -> broken(location, "not supported here");
        };
        return new Entry(location, content, mistakes);
    }

    private Entry.Content mapping(MappingNode mapping, Location location) {
        Map<String, Entry> entries = new LinkedHashMap<>();
        for (NodeTuple tuple : mapping.getValue()) {
            if (tuple.getKeyNode() instanceof ScalarNode key && !entries.containsKey(key.getValue())) {
                entries.put(key.getValue(), entry(key, tuple.getValueNode(), location.at(key.getValue())));
            } else {
                String name = tuple.getKeyNode() instanceof ScalarNode key ? key.getValue() : "?";
                Location own = location.at(name, "(" + positions.size() + ")", name);
                positions.put(own, position(tuple.getKeyNode().getStartMark()));
                mistakes.add(new Mistake(
                        own,
                        tuple.getKeyNode() instanceof ScalarNode ? "this key is given twice" : "a key must be text"));
            }
        }
        return new Entry.Content.Mapping(entries);
    }

    private Entry.Content scalar(ScalarNode node, Location location) {
        if (!node.getTag().getValue().startsWith(Tag.PREFIX) && !node.getTag().equals(Tag.ENV_TAG)) {
            return broken(location, "unknown tag " + node.getTag().getValue());
        }
        List<String> unset = new ArrayList<>();
        String written = node.getValue();
        String resolved = VARIABLE.matcher(written).replaceAll(variable -> {
            String value = variable.group(1).isEmpty()
                    ? environment.get(variable.group(2))
                    : variable.group().substring(1);
            if (variable.group(3) != null && (value == null || value.isEmpty())) {
                value = variable.group(3);
            } else if (value == null) {
                unset.add(variable.group(2));
            }
            return Matcher.quoteReplacement(Objects.requireNonNullElse(value, ""));
        });
        if (!unset.isEmpty()) {
            return broken(location, "the environment variable " + String.join(" and ", unset) + " is not set");
        }
        boolean loose = !resolved.equals(written);
        boolean isText = !node.isPlain() || (!loose && node.getTag().equals(Tag.STR));
        return new Entry.Content.Scalar(isText ? Value.of(resolved) : plain(resolved), resolved, loose);
    }

    /** The core schema of YAML 1.2, in which {@code no} and {@code on} are text. */
    private static Value plain(String word) {
        if (word.matches("|~|null|Null|NULL")) {
            return NullValue.NULL;
        }
        if (word.matches("true|True|TRUE|false|False|FALSE")) {
            return Value.of(Boolean.parseBoolean(word));
        }
        if (word.matches("0x\\p{XDigit}{1,15}|0o[0-7]{1,20}")) {
            return Value.of(Long.parseLong(word.substring(2), word.charAt(1) == 'x' ? 16 : 8));
        }
        return word.matches("[-+]?(\\.[0-9]+|[0-9]+(\\.[0-9]*)?)([eE][-+]?[0-9]+)?")
                ? Numbers.parse(word).orElse(Value.of(word))
                : Value.of(word);
    }

    private Entry.Content broken(Location location, String message) {
        mistakes.add(new Mistake(location, message));
        return new Entry.Content.Broken();
    }

    private static Position position(Optional<Mark> mark) {
        return mark.map(found -> new Position(found.getLine() + 1, found.getColumn() + 1))
                .orElse(new Position(1, 1));
    }

    private UsageException fatal(String position, String message) {
        return new UsageException(file + ":" + position + ": " + message);
    }
}
