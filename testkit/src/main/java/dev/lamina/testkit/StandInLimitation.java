package dev.lamina.testkit;

import dev.lamina.Internal;
import java.util.Set;
import org.junit.jupiter.api.Assumptions;

/** Lists what mongo-java-server, the stand-in for MongoDB, gets wrong. Tests avoid each flaw on that server only. */
@Internal
public enum StandInLimitation {
    UTF_16_ORDER("it orders strings by UTF-16 unit"),
    PARTIAL_INDEXES("it takes a partial unique index for a full one"),
    LARGE_NUMBERS("it compares a double with a 64-bit integer by rounding one of them"),
    NULL_ELEMENTS("its $elemMatch takes a null element for an empty object"),
    EXPRESSIONS("it lacks $type and $regexMatch in expressions"),
    DOLLAR_TEXTS("its $cond takes a stored text that starts with $ for a path"),
    MIXED_KINDS("it runs $regex on values that are no strings, and looks into arrays within arrays");

    private final String reason;

    StandInLimitation(String reason) {
        this.reason = reason;
    }

    /** Skips the running test on a server with this flaw. */
    public void skipIfIn(Set<StandInLimitation> flaws) {
        Assumptions.assumeFalse(flaws.contains(this), "not on the stand-in: " + reason);
    }
}
