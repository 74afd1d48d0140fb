package dev.lamina.internal.graph;

import dev.lamina.storage.Item;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads the field in which an item records its blob. */
public final class BlobField {
    /** Besides what callers see, the field has the undeclared members {@code key} and {@code metadata}. All are part of the stored layout. */
    public static final String NAME = "blob";

    private static final Pattern KEY = Pattern.compile("[0-9a-f]{32}");

    private BlobField() {}

    public static boolean isKey(String text) {
        return KEY.matcher(text).matches();
    }

    /** Returns the blob's key in the blob store. An item may have a field of this name from before blobs were turned on, which has no key. */
    public static Optional<String> key(Item item) {
        return item.document().find(NAME) instanceof ObjectValue blob
                        && blob.find("key") instanceof StringValue key
                        && isKey(key.value())
                ? Optional.of(key.value())
                : Optional.empty();
    }
}
