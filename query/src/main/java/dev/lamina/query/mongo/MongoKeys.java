package dev.lamina.query.mongo;

import dev.lamina.model.FieldPath;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Escapes object keys so that MongoDB can store them and a query can name them. The escaping is part of the stored
 * layout.
 */
public final class MongoKeys {
    /** The member of a stored document that holds its tag and time. */
    public static final String META = "_lamina";

    /** The fullwidth dollar sign. */
    private static final String MARK = "\uFF04";

    private MongoKeys() {}

    /** Changes a key only if it is empty, contains a dot, or starts like an operator or an escaped key. */
    public static String escape(String key) {
        boolean plain = !key.isEmpty() && !key.startsWith("$") && !key.startsWith(MARK) && !key.contains(".");
        return plain ? key : MARK + key.replace("%", "%25").replace(".", "%2E");
    }

    public static String unescape(String key) {
        return key.startsWith(MARK) ? key.substring(1).replace("%2E", ".").replace("%25", "%") : key;
    }

    /** Tells whether the text is how an ObjectId is shown. */
    public static boolean isObjectId(Value value) {
        return value instanceof StringValue text
                && text.value().length() == 24
                && text.value().matches("[0-9a-f]+");
    }

    /** Returns the dotted path of a top-level field. */
    static String field(String name) {
        return name.equals("id") ? "_id" : name.equals(FieldPath.TAG.toString()) ? META + ".tag" : escape(name);
    }

    static String path(FieldPath path) {
        return Stream.concat(
                        Stream.of(field(path.keys().getFirst())),
                        path.keys().stream().skip(1).map(MongoKeys::escape))
                .collect(Collectors.joining("."));
    }

    /** In a query, MongoDB also takes such a key for an index into an array. */
    static boolean isNumeric(String key) {
        return key.matches("[0-9]+");
    }
}
