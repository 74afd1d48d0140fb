package dev.lamina.resource;

import dev.lamina.Internal;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;

/** Holds the value of each {@link Limit}, and the time that a call may take. It is immutable. */
public final class Limits {
    public static final Limits DEFAULT =
            new Limits(new EnumMap<>(Limit.class), Duration.ofSeconds(30), Duration.ofSeconds(75));

    private static final long FIELDS_PER_ITEM = 10;

    private final Map<Limit, Integer> changed;
    private final Duration timeout;
    private final Duration clientTimeout;

    private Limits(Map<Limit, Integer> changed, Duration timeout, Duration clientTimeout) {
        if (!timeout.isPositive() || !clientTimeout.isPositive()) {
            throw new IllegalArgumentException("a timeout must be above zero");
        }
        this.clientTimeout = clientTimeout;
        this.changed = changed;
        this.timeout = timeout;
    }

    public int of(Limit limit) {
        return changed.getOrDefault(limit, limit.standard());
    }

    public Limits with(Limit limit, int value) {
        if (value < 1 || value > limit.highest()) {
            throw new IllegalArgumentException(limit.key() + " must be from 1 to " + limit.highest());
        }
        Map<Limit, Integer> more = new EnumMap<>(Limit.class);
        more.putAll(changed);
        more.put(limit, value);
        return new Limits(more, timeout, clientTimeout);
    }

    public Duration timeout() {
        return timeout;
    }

    public Limits timeout(Duration allowed) {
        return new Limits(changed, allowed, clientTimeout);
    }

    /** Returns how long a client may stay silent, or read nothing of an answer, before its connection is closed. */
    public Duration clientTimeout() {
        return clientTimeout;
    }

    public Limits clientTimeout(Duration allowed) {
        return new Limits(changed, timeout, allowed);
    }

    /** Returns the error text for exceeding a limit. */
    @Internal
    public String refusal(Limit limit) {
        return limit.refusal(of(limit));
    }

    /** Returns the most fields that the selection of one answer may give, in all of its items together. */
    @Internal
    public long selectedFields() {
        return FIELDS_PER_ITEM * of(Limit.ANSWER_ITEMS);
    }

    @Internal
    public LaminaException tooManyFields() {
        return LaminaException.invalidParameters(Issues.of(
                "fields", "the answer's fields would be " + FIELDS_PER_ITEM + " times " + refusal(Limit.ANSWER_ITEMS)));
    }

    @Internal
    public LaminaException tooManyItems() {
        return LaminaException.invalidParameters(
                Issues.of("fields", "the answer's items would be " + refusal(Limit.ANSWER_ITEMS)));
    }

    @Internal
    public LaminaException tooDeep() {
        return LaminaException.invalidDocument(Issues.of("", "nested " + refusal(Limit.BODY_DEPTH)));
    }
}
