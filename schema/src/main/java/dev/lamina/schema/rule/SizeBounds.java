package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/** Holds the minimum and the maximum of a length or a count. */
public record SizeBounds(int min, int max) {
    public static final SizeBounds ANY = new SizeBounds(0, Integer.MAX_VALUE);

    public SizeBounds min(int count) {
        return new SizeBounds(count, max);
    }

    public SizeBounds max(int count) {
        return new SizeBounds(min, count);
    }

    public void verify(String leastKey, String mostKey, SchemaContext context, Location location) {
        if (min < 0 || max < 0) {
            context.report(location.at(min < 0 ? leastKey : mostKey), "cannot be negative");
        } else if (min > max) {
            context.report(location.at(leastKey), leastKey + " is greater than " + mostKey);
        }
    }

    public Optional<String> ofText(String text) {
        return equals(ANY)
                ? Optional.empty()
                : fault(text.codePointCount(0, text.length()), "is shorter than %d", "is longer than %d");
    }

    Optional<String> ofCount(int count, String noun) {
        return fault(count, "has fewer than %d ", "has more than %d ").map(issue -> issue + noun);
    }

    SizeBounds and(SizeBounds other) {
        return new SizeBounds(/* min= */ Math.max(min, other.min), /* max= */ Math.min(max, other.max));
    }

    private Optional<String> fault(int count, String under, String over) {
        return count < min
                ? Optional.of(under.replace("%d", Integer.toString(min)))
                : count > max ? Optional.of(over.replace("%d", Integer.toString(max))) : Optional.empty();
    }

    /** @param noun what follows min and max in JSON Schema's keywords */
    public ObjectValue described(ObjectValue schema, String noun) {
        ObjectValue above = min == 0 ? schema : schema.with("min" + noun, min);
        return max == Integer.MAX_VALUE ? above : above.with("max" + noun, max);
    }
}
