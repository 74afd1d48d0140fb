package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import java.util.function.Consumer;

/** Supplies the records of a backup in order. They may be read several times, and must be the same each time. */
@Internal
@FunctionalInterface
public interface Archive {
    /** @throws dev.lamina.error.StartException when the archive is damaged */
    void read(Consumer<ObjectValue> records);
}
