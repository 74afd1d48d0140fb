package dev.lamina.schema;

import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Gives a field its value during a write. It may run again when the write is redone. */
@FunctionalInterface
public interface Hook {
    /**
     * @param object the valid object that holds the field, with the results of the hooks declared before this one
     * @param now the same for all hooks of one write
     * @return anything that {@link Value#from} takes and the field's type accepts; null leaves the field as it is
     */
    @Nullable
    Object apply(ObjectValue object, Instant now);
}
