package dev.lamina.schema.rule;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.ObjectValue;
import java.util.Optional;

/** Holds the minimum and the maximum of a length or a count. */
public record Extent(int least, int most) {
    public static final Extent ANY = new Extent(0, Integer.MAX_VALUE);

    public Extent least(int count) {
        return new Extent(count, most);
    }

    public Extent most(int count) {
        return new Extent(least, count);
    }

    public void verify(String leastKey, String mostKey, SchemaContext context, Location location) {
        if (least < 0 || most < 0) {
            context.report(location.at(least < 0 ? leastKey : mostKey), "cannot be negative");
        } else if (least > most) {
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

    Extent and(Extent other) {
        return new Extent(Math.max(least, other.least), Math.min(most, other.most));
    }

    private Optional<String> fault(int count, String under, String over) {
        return count < least
                ? Optional.of(under.replace("%d", Integer.toString(least)))
                : count > most ? Optional.of(over.replace("%d", Integer.toString(most))) : Optional.empty();
    }

    /** @param noun what follows min and max in JSON Schema's keywords */
    public ObjectValue described(ObjectValue schema, String noun) {
        ObjectValue above = least == 0 ? schema : schema.with("min" + noun, least);
        return most == Integer.MAX_VALUE ? above : above.with("max" + noun, most);
    }
}
