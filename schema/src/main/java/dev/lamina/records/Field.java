package dev.lamina.records;

import dev.lamina.shape.OnDelete;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Sets the keys of a field on a record's component, as a definition file does. The keys for strings and numbers also
 * apply to a list's elements.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Field {
    /** Lists the values that Lamina can generate for a field. */
    enum Preset {
        NONE,
        /** Generates an id for a String. */
        ID,
        /** Generates a UUID for a UUID or a String. */
        UUID,
        /** Sets an Instant to the time of creation. */
        CREATED,
        /** Sets an Instant to the time of the last write. */
        UPDATED,
        /** Stores a String as a password. It is hidden, and so reads as null. */
        PASSWORD,
        /** Gives a long or an int an id that counts up. */
        SERIAL
    }

    Preset preset() default Preset.NONE;

    /** Returns the path of the resource whose id it holds. */
    String reference() default "";

    OnDelete onDelete() default OnDelete.RESTRICT;

    /** Tells whether a reference's cascade or unset runs with the application's rights. */
    boolean onDeleteAsSystem() default false;

    /** Returns the name of the relation that leads from a reference's target to the referring items. */
    String inverse() default "";

    /** Returns the filter that a reference's target must match, in which {@code $item.FIELD} is a value of this item. */
    String where() default "";

    /** Returns the unique field of the target that a reference holds, if that is not the id. */
    String targetField() default "";

    /** Returns the filter for the items in which callers see the field. Elsewhere it reads as null. */
    String readWhere() default "";

    /** Returns the filter for the items in which callers may change the field. */
    String writeWhere() default "";

    String description() default "";

    /** It is never sent. A primitive starts as 0 or false. */
    boolean readOnly() default false;

    /** It reads as null, and while it is null the stored value stays. */
    boolean hidden() default false;

    boolean filterable() default false;

    boolean sortable() default false;

    boolean unique() default false;

    /** Tells whether a String is equal to its other spellings in upper and lower case, and sorts alphabetically. */
    boolean ignoreCase() default false;

    /** Tells whether a search looks for words in a String. */
    boolean searchable() default false;

    int minLength() default 0;

    int maxLength() default Integer.MAX_VALUE;

    String pattern() default "";

    double minimum() default Double.NEGATIVE_INFINITY;

    double maximum() default Double.POSITIVE_INFINITY;
}
