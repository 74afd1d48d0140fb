package dev.lamina.http;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** Lets failures of one origin into the log once in a while, with a count of those in between. */
final class Folding {
    private static final Duration QUIET = Duration.ofSeconds(10);
    private static final int MOST_ORIGINS = 1_000;

    private record Last(Instant logged, long folded) {}

    private final Map<String, Last> byOrigin = new HashMap<>();
    private final InstantSource clock;

    Folding(InstantSource clock) {
        this.clock = clock;
    }

    /** The deepest cause's class and place. Its message may differ each time, and may quote a value. */
    static String origin(Throwable failure) {
        Throwable deepest = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(100)
                .reduce(failure, (outer, inner) -> inner);
        return deepest.getClass().getName()
                + Stream.of(deepest.getStackTrace())
                        .findFirst()
                        .map(frame -> " at " + frame)
                        .orElse("");
    }

    /** @return how many were folded since the last that was logged; empty when this one is */
    synchronized OptionalLong admit(Throwable failure) {
        String origin = origin(failure);
        Instant now = clock.instant();
        Last last = byOrigin.get(origin);
        if (last != null && Duration.between(last.logged(), now).abs().compareTo(QUIET) < 0) {
            byOrigin.put(origin, new Last(last.logged(), last.folded() + 1));
            return OptionalLong.empty();
        }
        if (byOrigin.size() >= MOST_ORIGINS) {
            byOrigin.clear();
        }
        byOrigin.put(origin, new Last(now, 0));
        return OptionalLong.of(last == null ? 0 : last.folded());
    }
}
