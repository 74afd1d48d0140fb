package dev.lamina.http.codec;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.text.YamlScalars;
import dev.lamina.resource.Limit;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Kind;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;

/**
 * Builds one value from a YAML parser's events. Tags never create Java objects, and each alias counts against the
 * limits as the value that it repeats.
 */
final class YamlReader {
    private static final int MAX_ALIASES = 1_000;
    private static final String CORE = "tag:yaml.org,2002:";

    /** @param weight its approximate size in bytes as JSON */
    private record Anchored(Value value, long weight, int levels) {}

    private final Payload payload;
    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private int aliases;
    private long weight;
    private int deepest;

    YamlReader(Payload payload) {
        String text = payload.text();
        this.payload = payload;
        // With a smaller buffer, the library copies a long scalar again for each piece of it.
        this.events = new Parse(LoadSettings.builder()
                        .setBufferSize(text.length() + 1)
                        .setCodePointLimit(Integer.MAX_VALUE)
                        .build())
                .parseString(text)
                .iterator();
    }

    Value document() {
        try {
            events.next();
            if (events.next().getEventId() != Event.ID.DocumentStart) {
                throw Payload.malformed("it is empty");
            }
            Value value = value(events.next(), 1);
            events.next();
            if (events.next().getEventId() != Event.ID.StreamEnd) {
                throw Payload.malformed("it holds more than one YAML document");
            }
            return value;
        } catch (MarkedYamlEngineException wrong) {
            throw Payload.malformed("not valid YAML"
                    + wrong.getProblemMark()
                            .map(at -> " (line " + (at.getLine() + 1) + ", column " + (at.getColumn() + 1) + ")")
                            .orElse(""));
        } catch (YamlEngineException | IllegalArgumentException | IndexOutOfBoundsException wrong) {
            throw Payload.malformed("not valid YAML");
        }
    }

    private Value value(Event event, int depth) {
        if (event instanceof AliasEvent alias) {
            return repeat(alias.getAlias().getValue(), depth);
        }
        payload.countValue();
        long before = weight;
        int outer = deepest;
        deepest = depth - 1;
        Value value =
                event instanceof ScalarEvent scalar ? scalar(scalar) : collection((CollectionStartEvent) event, depth);
        Anchored anchored = new Anchored(value, weight - before, deepest - depth + 1);
        ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), anchored));
        if (anchors.size() > MAX_ALIASES) {
            throw new LaminaException(Failure.TOO_LARGE, "A body may have " + MAX_ALIASES + " anchors");
        }
        deepest = Math.max(outer, deepest);
        return value;
    }

    private Value repeat(String name, int depth) {
        Anchored anchored = anchors.get(name);
        if (anchored == null) {
            throw Payload.malformed("the alias " + Texts.quote(name) + " refers to no complete anchor before it");
        }
        weight += anchored.weight();
        if (++aliases > MAX_ALIASES || weight > payload.limits().of(Limit.BODY_BYTES) / 4 + payload.bytes().length) {
            throw new LaminaException(
                    Failure.TOO_LARGE,
                    "A body may have " + MAX_ALIASES + " aliases, which together repeat at most a quarter of limits."
                            + Limit.BODY_BYTES.key());
        }
        deepest = Math.max(deepest, depth - 1 + anchored.levels());
        payload.requireDepth(deepest);
        return anchored.value();
    }

    private Value scalar(ScalarEvent scalar) {
        weight += scalar.getValue().length() + 2;
        String tag = tag(scalar.getTag(), "str", "int", "float", "bool", "null");
        if (tag.equals("str") || (tag.isEmpty() && !scalar.isPlain())) {
            return Value.of(scalar.getValue());
        }
        Value value = YamlScalars.plain(scalar.getValue());
        boolean fits = switch (tag) {
            case "int" -> value instanceof IntegerValue;
            case "float" -> value.kind() == Kind.NUMBER;
            case "bool" -> value.kind() == Kind.BOOLEAN;
            case "null" -> value.kind() == Kind.NULL;
            default -> !(value instanceof StringValue && YamlScalars.isUnboundedNumber(scalar.getValue()));
        };
        if (!fits) {
            throw Payload.malformed("a YAML scalar does not match its tag, or is a number out of range");
        }
        return value;
    }

    private Value collection(CollectionStartEvent start, int depth) {
        payload.requireDepth(depth);
        deepest = depth;
        weight += 2;
        tag(start.getTag(), start.getEventId() == Event.ID.SequenceStart ? "seq" : "map");
        if (start.getEventId() == Event.ID.SequenceStart) {
            List<Value> elements = new ArrayList<>();
            for (Event next = events.next(); next.getEventId() != Event.ID.SequenceEnd; next = events.next()) {
                elements.add(value(next, depth + 1));
            }
            return new ListValue(elements);
        }
        ObjectValue.Builder members = ObjectValue.builder();
        for (Event next = events.next(); next.getEventId() != Event.ID.MappingEnd; next = events.next()) {
            if (!(next instanceof ScalarEvent key)
                    || (key.isPlain() && key.getValue().equals("<<"))) {
                throw Payload.malformed("a key must be text, and YAML 1.2 has no merge key");
            }
            tag(key.getTag(), "str");
            weight += key.getValue().length();
            Payload.put(members, key.getValue(), value(events.next(), depth + 1));
        }
        return members.build();
    }

    private static String tag(Optional<String> given, String... known) {
        String name = given.map(
                        tag -> tag.equals("!") ? "str" : tag.startsWith(CORE) ? tag.substring(CORE.length()) : tag)
                .orElse("");
        if (!name.isEmpty() && !List.of(known).contains(name)) {
            throw Payload.malformed("the YAML tag " + Texts.quote(name) + " is not known here");
        }
        return name;
    }
}
