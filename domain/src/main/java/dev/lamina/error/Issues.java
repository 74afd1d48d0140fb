package dev.lamina.error;

import dev.lamina.Internal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Collects validation messages by dotted path. The empty path stands for the whole document. It is not thread-safe. */
public final class Issues {
    /**
     * This allows several issues for each item of the largest bulk insert, but keeps a hostile body from filling the
     * heap.
     */
    private static final int MAX_PATHS = 50_000;

    private final Map<String, List<String>> byPath = new LinkedHashMap<>();
    private int added;

    public static Issues of(String path, String message) {
        return new Issues().add(path, message);
    }

    /** Joins two dotted paths, of which either may be empty. */
    @Internal
    public static String join(String path, String more) {
        return path.isEmpty() ? more : more.isEmpty() ? path : path + "." + more;
    }

    public Issues add(String path, String message) {
        added++;
        if (byPath.size() < MAX_PATHS || byPath.containsKey(path)) {
            List<String> messages = byPath.computeIfAbsent(path, key -> new ArrayList<>());
            if (!messages.contains(message)) {
                messages.add(message);
            }
        }
        return this;
    }

    /** Adds the other's issues beneath a path. */
    public Issues addAll(String path, Issues other) {
        other.byPath.forEach((inner, messages) -> messages.forEach(message -> add(join(path, inner), message)));
        return this;
    }

    public boolean isEmpty() {
        return added == 0;
    }

    /** Returns how many times an issue was added. */
    @Internal
    public int count() {
        return added;
    }

    public Map<String, List<String>> asMap() {
        Map<String, List<String>> copy = new LinkedHashMap<>();
        byPath.forEach((path, messages) -> copy.put(path, List.copyOf(messages)));
        return Collections.unmodifiableMap(copy);
    }
}
