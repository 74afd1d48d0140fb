package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Optional;

/** One item as the caller may see it. */
public final class Answer {
    /** What the call found, or did. */
    public enum Outcome {
        FOUND,
        /** The preconditions of a read say that the caller has this already. */
        NOT_MODIFIED,
        CREATED,
        CHANGED
    }

    private final Value id;
    private final ObjectValue document;
    private final String tag;
    private final Optional<Instant> updated;
    private final Outcome outcome;

    @Internal
    public Answer(Value id, ObjectValue document, String tag, Optional<Instant> updated, Outcome outcome) {
        this.id = id;
        this.document = document;
        this.tag = tag;
        this.updated = updated;
        this.outcome = outcome;
    }

    /** A string or an integer; there also when the fields leave it out. */
    public Value id() {
        return id;
    }

    public ObjectValue document() {
        return document;
    }

    /** Covers what is embedded too, and works in {@link Options#ifMatch} all the same. */
    public String tag() {
        return tag;
    }

    /** When it last changed. Empty when that is unknown, as with embeds: a deleted item leaves no time behind. */
    public Optional<Instant> updated() {
        return updated;
    }

    public Outcome outcome() {
        return outcome;
    }

    @Internal
    public Answer outcome(Outcome other) {
        return new Answer(id, document, tag, updated, other);
    }

    @Override
    public String toString() {
        return document.toString();
    }
}
