package dev.lamina.internal.graph;

import static java.util.Objects.requireNonNull;

import dev.lamina.model.Filter;
import dev.lamina.shape.Validator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Holds the {@code readWhere} and {@code writeWhere} conditions that matter to one caller in one resource. The
 * resource's own shape treats them all as not met. An item that meets some gets a variant of the schema, in which
 * those fields are visible or writable, so the checks for hidden and read-only fields enforce the conditions too.
 */
public final class FieldConditions {
    /** A resource with many conditions has more variants than should be kept. */
    private static final int MAX_VARIANTS = 256;

    /**
     * Identifies one variant of the schema.
     *
     * @param met the conditions that the item meets, as the definition writes them
     */
    public record Variant(Set<String> met, boolean isNew) {}

    private final Map<String, Filter> all;
    private final Set<String> forReading;
    private final Function<Variant, Validator> compiler;
    private final Map<Variant, Validator> compiled = new ConcurrentHashMap<>();

    FieldConditions(Map<String, Filter> all, Set<String> forReading, Function<Variant, Validator> compiler) {
        this.all = all;
        this.forReading = forReading;
        this.compiler = compiler;
    }

    /** Returns the conditions' texts. */
    public Set<String> all() {
        return all.keySet();
    }

    /** Returns those of the conditions that decide what an answer shows. */
    public Set<String> forReading() {
        return forReading;
    }

    /** Returns a condition's filter, which still has its placeholders for claims. */
    public Filter template(String condition) {
        return requireNonNull(all.get(condition));
    }

    public Validator validator(Variant variant) {
        if (compiled.size() >= MAX_VARIANTS) {
            compiled.clear();
        }
        return compiled.computeIfAbsent(variant, compiler);
    }

    /** Returns the variant with every field that the caller may see or write in some item. */
    public Validator widest() {
        return validator(new Variant(all(), true));
    }

    /** Returns the same conditions for documents that hold an item of this resource. */
    FieldConditions enclosed(UnaryOperator<Validator> enclose) {
        return new FieldConditions(all, forReading, variant -> enclose.apply(validator(variant)));
    }
}
