package dev.lamina.storage;

import dev.lamina.Internal;

/** Reserves heap for the items that a read holds until its answer has been sent. */
@Internal
@FunctionalInterface
public interface AnswerMemory {
    /** Sets no limit, as for a caller in Java. */
    AnswerMemory UNLIMITED = bytes -> {};

    /**
     * @param bytes negative for memory that the read no longer holds
     * @throws dev.lamina.error.LaminaException if the server cannot spare so many more bytes
     */
    void reserve(long bytes);
}
