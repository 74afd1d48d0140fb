package dev.lamina.app;

import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes parts of a definition as YAML, in which every string is read back as the same string. */
final class DefinitionText {
    static final String PASSWORD_VARIABLE = "DATABASE_PASSWORD";

    private static final Pattern PLAIN = Pattern.compile("(?!(?i:true|false|null)$)[A-Za-z_][\\w-]*");

    private DefinitionText() {}

    /** Returns the line for a storage URL, with an environment variable in place of its password. */
    static String storage(String url) {
        // A URL never contains NUL, so NUL marks the password's position until the rest has been quoted.
        String marked =
                url.replaceFirst("(://[^:/?@]*:)[^/?]*@", "$1\u0000@").replaceAll("(?i)(password=)[^&]*", "$1\u0000");
        return "storage: " + flow(Value.of(marked)).replace("\\u0000", "${" + PASSWORD_VARIABLE + ":-}") + "\n";
    }

    /** Returns the lines of a key. Each field gets a line of its own. */
    static String block(String key, Value value, String indent) {
        if (value instanceof ObjectValue object
                && (key.equals("fields") || object.toString().contains("\"fields\":{"))) {
            return object.members().entrySet().stream()
                    .map(member -> block(member.getKey(), member.getValue(), indent + "  "))
                    .collect(Collectors.joining("", indent + text(key) + ":\n", ""));
        }
        return indent + text(key) + ": " + flow(value) + "\n";
    }

    private static String flow(Value value) {
        if (value instanceof ObjectValue object) {
            return object.members().entrySet().stream()
                    .map(member -> text(member.getKey()) + ": " + flow(member.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (value instanceof ListValue list) {
            return list.elements().stream().map(DefinitionText::flow).collect(Collectors.joining(", ", "[", "]"));
        }
        // The definition reader would expand this as an environment variable.
        return value instanceof StringValue string
                ? text(string.value().replaceAll("\\$\\{(?=[A-Za-z_]\\w*(:-[^}]*)?})", "\\$\\${"))
                : value.toString();
    }

    private static String text(String text) {
        // JSON allows these two characters, but YAML does not.
        return PLAIN.matcher(text).matches()
                ? text
                : Texts.quote(text).replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff");
    }
}
