package dev.lamina.schema.rule;

import dev.lamina.shape.Shape;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** Any JSON value. */
public record AnyBody() implements Body {
    @Override
    public Value check(Value sent, @Nullable Value stored, Walk walk) {
        return sent.plain();
    }

    @Override
    public Shape.Builder shape() {
        return Shape.ANY.toBuilder();
    }
}
