package dev.lamina.call;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * Holds the four conditional headers of RFC 9110. Tags are given without quotes, and {@link #ANY} matches every tag.
 */
public record Preconditions(
        Optional<List<String>> ifMatch,
        Optional<List<String>> ifNoneMatch,
        Optional<Instant> ifModifiedSince,
        Optional<Instant> ifUnmodifiedSince) {
    public static final String ANY = "*";
    public static final Preconditions NONE =
            new Preconditions(Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty());
}
