package dev.lamina.value;

import dev.lamina.Internal;

/** Lists the kinds of values for the purpose of comparing them. Integers and doubles are one kind. */
public enum Kind {
    NULL("null"),
    BOOLEAN("a boolean"),
    NUMBER("a number"),
    STRING("a string"),
    TIME("a time"),
    LIST("an array"),
    OBJECT("an object");

    private final String noun;

    Kind(String noun) {
        this.noun = noun;
    }

    /** Returns the kind as messages name it. */
    @Internal
    public String noun() {
        return noun;
    }

    /** Tells whether this is neither null nor a container. */
    public boolean isScalar() {
        return this != NULL && this != LIST && this != OBJECT;
    }
}
