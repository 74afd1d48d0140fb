package dev.lamina.app.definition;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.query.text.YamlScalars;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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

/** Parses YAML text into entries, and records the position of each. */
final class YamlTree {
    private static final Pattern VARIABLE = Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}]*))?}");

    /** Nested aliases multiply the number of entries, and an alias can refer to itself. */
    private static final int MAX_ENTRIES = 500_000;

    private static final int DEEPEST = 200;

    private final String file;
    private final String text;
    private final Optional<Map<String, String>> environment;
    private final List<Mistake> mistakes;
    private final Map<Location, SourcePositions.Position> positions;

    /** @param environment empty where <code>${NAME}</code> is plain text */
    YamlTree(String file, String text, Optional<Map<String, String>> environment, SourcePositions sources) {
        this.file = file;
        // JSON may be indented with tabs, which the YAML scanner refuses. No JSON string holds one.
        this.text = text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text;
        this.environment = environment;
        this.mistakes = sources.mistakes;
        this.positions = sources.positions;
    }

    /** @throws UsageException when the text is not YAML */
    DefinitionNode root(Location location) {
        LoadSettings settings = LoadSettings.builder()
                .setSchema(new CoreSchema())
                .setBufferSize(text.length() + 1)
                .setCodePointLimit(Integer.MAX_VALUE)
                .setMaxAliasesForCollections(10_000)
                .build();
        try {
            Node node = new Compose(settings)
                    .composeString(text)
                    .orElseThrow(() -> fatal(
                            "1:1", "the file is empty" + (environment.isPresent() ? "; it needs \"resources\"" : "")));
            return entry(node, node, location);
        } catch (MarkedYamlEngineException wrong) {
            // The library's own message quotes the line, which may hold a password.
            SourcePositions.Position at = position(wrong.getProblemMark());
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

    private String advice(SourcePositions.Position at) {
        String line = text.lines().skip(at.line() - 1L).findFirst().orElse("");
        if (line.contains("${")) {
            return "; inside { } or [ ], a value with ${...} needs quotes";
        }
        int space = text.indexOf('\u00a0');
        return space < 0
                ? ""
                : "; at " + TextFile.positionAfter(text.substring(0, space))
                        + " is a no-break space, which YAML does not treat as a space";
    }

    private DefinitionNode entry(Node anchor, Node node, Location location) {
        SourcePositions.Position at = position(anchor.getStartMark());
        positions.put(location, at);
        if (positions.size() > MAX_ENTRIES || location.keys().size() > DEEPEST) {
            throw fatal(at.line() + ":" + at.column(), "too large or too deep; does an alias refer to itself?");
        }
        DefinitionNode.Content content = switch (node) {
            case ScalarNode scalar -> scalar(scalar, location);
            case SequenceNode sequence ->
                new DefinitionNode.Content.Sequence(
                        IntStream.range(0, sequence.getValue().size())
                                .mapToObj(i -> entry(
                                        sequence.getValue().get(i),
                                        sequence.getValue().get(i),
                                        location.at(Integer.toString(i))))
                                .toList());
            case MappingNode mapping -> mapping(mapping, location);
            default -> broken(location, "not supported here");
        };
        return new DefinitionNode(location, content, mistakes);
    }

    private DefinitionNode.Content mapping(MappingNode mapping, Location location) {
        Map<String, DefinitionNode> entries = new LinkedHashMap<>();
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
        return new DefinitionNode.Content.Mapping(entries);
    }

    private DefinitionNode.Content scalar(ScalarNode node, Location location) {
        if (!node.getTag().getValue().startsWith(Tag.PREFIX) && !node.getTag().equals(Tag.ENV_TAG)) {
            return broken(location, "unknown tag " + node.getTag().getValue());
        }
        List<String> unset = new ArrayList<>();
        String written = node.getValue();
        String resolved = environment.isEmpty()
                ? written
                : VARIABLE.matcher(written).replaceAll(variable -> {
                    String value = variable.group(1).isEmpty()
                            ? environment.get().get(variable.group(2))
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
        return new DefinitionNode.Content.Scalar(
                isText ? Value.of(resolved) : YamlScalars.plain(resolved), resolved, loose);
    }

    private DefinitionNode.Content broken(Location location, String message) {
        mistakes.add(new Mistake(location, message));
        return new DefinitionNode.Content.Broken();
    }

    private SourcePositions.Position position(Optional<Mark> mark) {
        return mark.map(found -> new SourcePositions.Position(file, found.getLine() + 1, found.getColumn() + 1))
                .orElse(new SourcePositions.Position(file, 1, 1));
    }

    private UsageException fatal(String position, String message) {
        return new UsageException(file + ":" + position + ": " + message);
    }
}
