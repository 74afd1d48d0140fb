package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.Optional;

/** Holds one item as the caller may see it, with its id and its tag. */
public final class Answer {
    /** Says what the call found or did. */
    public enum Outcome {
        FOUND,
        /** The preconditions of the read show that the caller already has this version. */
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

    /** Returns the id, which is a string or an integer. It is available even if the selected fields leave it out. */
    public Value id() {
        return id;
    }

    public ObjectValue document() {
        return document;
    }

    /** Returns the tag. It also covers embedded items, and still works in {@link Options#ifMatch}. */
    public String tag() {
        return tag;
    }

    /**
     * Returns when the item last changed, if that is known. It is unknown with embeds, because deleting an embedded
     * item leaves no time behind.
     */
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
