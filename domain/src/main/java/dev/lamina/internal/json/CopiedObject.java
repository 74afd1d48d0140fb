package dev.lamina.internal.json;

import dev.lamina.model.FieldPath;
import dev.lamina.value.LazyMembers;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** Represents what a caller sees of a stored document. It is copied from the stored bytes when the answer is written. */
public final class CopiedObject implements LazyMembers {
    static final String TAG = FieldPath.TAG.toString();
    private static final byte[] TAG_LABEL = Copier.label(TAG);

    private final Copier copier;
    private final EncodedDocument document;
    private final @Nullable Value[] supplied;
    private final @Nullable String tag;

    private CopiedObject(Copier copier, EncodedDocument document, @Nullable Value[] supplied, @Nullable String tag) {
        this.copier = copier;
        this.document = document;
        this.supplied = supplied;
        this.tag = tag;
    }

    /** @param supplied the value of each supplied member of the copier, or null for an absent one */
    public static ObjectValue of(Copier copier, EncodedDocument document, @Nullable Value[] supplied) {
        return ObjectValue.lazy(new CopiedObject(copier, document, supplied, null));
    }

    /** Returns the object with the tag as its member {@code _etag}. A copied object is not decoded for that. */
    public static ObjectValue withTag(ObjectValue object, String tag) {
        return object.lazyMembers() instanceof CopiedObject copied && !copied.copier.mayCopyTag()
                ? ObjectValue.lazy(new CopiedObject(copied.copier, copied.document, copied.supplied, tag))
                : object.with(TAG, tag);
    }

    @Override
    public ObjectValue decode() {
        ObjectValue copy = copier.decode(document, supplied);
        return tag == null ? copy : copy.with(TAG, tag);
    }

    void writeTo(JsonOutput out) {
        char separator = copier.copyMembers(document, EncodedDocument.ROOT, supplied, out);
        if (tag != null) {
            out.write(separator);
            out.write(TAG_LABEL);
            out.writeString(tag);
            separator = ',';
        }
        out.close(separator, '}');
    }
}
