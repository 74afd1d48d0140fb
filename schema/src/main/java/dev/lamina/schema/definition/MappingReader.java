package dev.lamina.schema.definition;

import dev.lamina.error.SpellingHints;
import dev.lamina.value.Texts;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Reads a mapping with fixed keys, and reports unknown ones. The valid keys are those that the code asked for, so no
 * separate list can go out of date.
 */
public final class MappingReader {
    private final Map<String, DefinitionNode> entries;
    private final Set<String> valid = new LinkedHashSet<>();

    MappingReader(Map<String, DefinitionNode> entries) {
        this.entries = entries;
    }

    public Optional<DefinitionNode> find(String key) {
        valid.add(key);
        return Optional.ofNullable(entries.get(key));
    }

    public <V> Optional<V> read(String key, Function<DefinitionNode, Optional<V>> read) {
        return find(key).flatMap(read);
    }

    /** Returns the text under a key that the mapping must have. */
    public Optional<String> required(String key, DefinitionNode mapping) {
        if (find(key).isEmpty() && mapping.content() instanceof DefinitionNode.Content.Mapping) {
            mapping.report("needs " + Texts.quote(key));
        }
        return read(key, DefinitionNode::text);
    }

    /** Returns the mapping under a key; an empty one when the key is not there. */
    public MappingReader within(String key) {
        return find(key).map(DefinitionNode::keys).orElseGet(() -> new MappingReader(Map.of()));
    }

    /** Starts a chain of keys that each refine an immutable value. */
    public <T> Chain<T> refine(T start) {
        return new Chain<>(start);
    }

    /** Reports each key that was not asked for. */
    public void finish(String of) {
        entries.forEach((key, entry) -> {
            if (!valid.contains(key)) {
                entry.report("unknown key " + Texts.quote(key) + " " + of + SpellingHints.hintOrChoices(key, valid));
            }
        });
    }

    /** Holds a value being refined by the keys that are there. */
    public final class Chain<T> {
        private T value;

        private Chain(T value) {
            this.value = value;
        }

        public <V> Chain<T> with(String key, Function<DefinitionNode, Optional<V>> read, BiFunction<T, V, T> apply) {
            read(key, read).ifPresent(found -> value = apply.apply(value, found));
            return this;
        }

        /** Reads a key that is false unless it is there and true. */
        public Chain<T> when(String key, UnaryOperator<T> apply) {
            return with(key, DefinitionNode::flag, (before, on) -> on ? apply.apply(before) : before);
        }

        /** Reads a key that holds several things, each of which refines the value. */
        public <V> Chain<T> each(String key, Function<DefinitionNode, Collection<V>> read, BiFunction<T, V, T> apply) {
            find(key).map(read).ifPresent(all -> all.forEach(found -> value = apply.apply(value, found)));
            return this;
        }

        public T done() {
            return value;
        }
    }
}
