package dev.lamina.error;

import java.util.List;
import java.util.stream.Stream;

/** Identifies a place in a definition by the YAML keys that lead to it. */
public record Location(List<String> keys) {
    public static final Location ROOT = new Location(List.of());

    public Location {
        keys = List.copyOf(keys);
    }

    public Location at(String... more) {
        return new Location(Stream.concat(keys.stream(), Stream.of(more)).toList());
    }

    @Override
    public String toString() {
        return String.join(".", keys);
    }
}
