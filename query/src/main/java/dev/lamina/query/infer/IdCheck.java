package dev.lamina.query.infer;

import dev.lamina.internal.transfer.FingerprintSet;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.Numbers;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks whether the values of a column can be the ids of a resource. It keeps eight bytes of each. */
final class IdCheck {
    /** The URL of an item with such an id would lead elsewhere. */
    private static final Set<String> UNREACHABLE = Set.of("", ".", "..", "_schema");

    private final FingerprintSet seen = new FingerprintSet();
    private final int maxBytes;
    private final boolean isJson;
    private long count;
    private boolean hasIntegers;
    private boolean hasStrings;
    private @Nullable String fault;

    IdCheck(int maxBytes, boolean isJson) {
        this.maxBytes = maxBytes;
        this.isJson = isJson;
    }

    /** @param id a value of JSON, or the text of a cell */
    void add(Value id, long line) {
        if (fault != null) {
            return;
        }
        count++;
        boolean isInteger = (isJson ? id : Numbers.spelled(id)) instanceof IntegerValue;
        hasIntegers |= isInteger;
        hasStrings |= !isInteger;
        boolean isUsable = isInteger
                || (id instanceof StringValue text
                        && !UNREACHABLE.contains(text.value())
                        && Texts.bytes(text.value()) <= maxBytes);
        if (!isUsable) {
            fault = "its value on line " + line + " cannot be an id";
        } else if (isJson && hasIntegers && hasStrings) {
            fault = "it has both numbers and strings";
        } else if (!seen.add(id)) {
            fault = "line " + line + " repeats " + id;
        }
    }

    /** Tells why the column cannot be the id of a file with this many rows. */
    Optional<String> fault(long rows) {
        return Optional.ofNullable(fault == null && count < rows ? "some rows have no value in it" : fault);
    }

    String type() {
        return hasIntegers && !hasStrings ? "integer" : "string";
    }
}
