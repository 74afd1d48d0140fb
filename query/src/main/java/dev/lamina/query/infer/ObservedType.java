package dev.lamina.query.infer;

import dev.lamina.value.ObjectValue;
import java.util.Optional;

/** Sums up the values of one column. */
interface ObservedType {
    /** Returns the narrowest schema that keeps every value, as the keys of a field in a definition. */
    ObjectValue schema();

    /** Returns the length in UTF-8 of the longest text. */
    int longest();

    /** Tells how the user can get a narrower type, where the file alone leaves it in doubt. */
    Optional<String> advice();
}
