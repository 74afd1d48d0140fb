package dev.lamina.resource;

import dev.lamina.Internal;

/** Lists the limits on what one call may ask for. */
public enum Limit {
    /** A request's body after decompression, and a stored document. */
    BODY_BYTES("bodyBytes", 16 * 1024 * 1024, 1 << 30),
    /** The items of one bulk insert. */
    BULK_ITEMS("bulkItems", 10_000, Integer.MAX_VALUE),
    BATCH_STEPS("batchSteps", 100, 100_000),
    /** The values in a body, at any depth. */
    BODY_VALUES("bodyValues", 1_000_000, Integer.MAX_VALUE),
    /** The nesting of a body, and of a document. */
    BODY_DEPTH("bodyDepth", 64, 256),
    /** The nesting of a filter, and the keys of one of its paths. */
    FILTER_DEPTH("filterDepth", 32, 64),
    /** Embeds within embeds, and the relations that a path goes through. */
    EMBED_DEPTH("embedDepth", 5, 32),
    REQUEST_LINE_BYTES("requestLineBytes", 16 * 1024, 1 << 20),
    /** The items in one answer, with those embedded. */
    ANSWER_ITEMS("answerItems", 100_000, Integer.MAX_VALUE),
    ID_BYTES("idBytes", 255, 2_000),
    /** The strings of one index entry. */
    INDEXED_STRING_BYTES("indexedStringBytes", 2_000, Integer.MAX_VALUE),
    /** The requests under way in one server. */
    CONCURRENT_REQUESTS("concurrentRequests", 1_000, Integer.MAX_VALUE),
    /** The related items that a filter or a sort may load from another store. */
    RELATED_IDS("relatedIds", 10_000, 100_000),
    /** The groups of one aggregate, before its limit applies. */
    GROUPS("groups", 100_000, Integer.MAX_VALUE);

    private final String key;
    private final int standard;
    private final int highest;

    Limit(String key, int standard, int highest) {
        this.key = key;
        this.standard = standard;
        this.highest = highest;
    }

    /** Returns the limit's key under {@code server.limits}, which error messages also use. */
    public String key() {
        return key;
    }

    /** Returns the default. */
    @Internal
    public int standard() {
        return standard;
    }

    /** Returns the most that it can be set to. */
    @Internal
    public int highest() {
        return highest;
    }

    /** Returns the error text for exceeding this limit when it has the given value. */
    @Internal
    public String refusal(int value) {
        return "over the limit of " + value + " (limits." + key + ")";
    }
}
