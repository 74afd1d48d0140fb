package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.value.DoubleValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Reads and writes YAML 1.2 with its core schema. Its output has the same meaning in YAML 1.1. */
final class YamlCodec implements Codec {
    private static final Pattern PLAIN =
            Pattern.compile("(?!(?i:y|n|yes|no|on|off|true|false|null)$)[A-Za-z_/][\\w ./@-]{0,200}(?<! )");
    /** YAML requires a question mark before a longer key. */
    private static final int LONGEST_SIMPLE_KEY = 500;

    @Override
    public List<String> mediaTypes() {
        return List.of("application/yaml", "application/x-yaml", "text/yaml");
    }

    @Override
    public Value read(Payload payload) {
        return new YamlReader(payload).document();
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) throws IOException {
        Writer text = new OutputStreamWriter(out, UTF_8);
        write(value, "", text);
        text.flush();
    }

    /** Writes from the middle of a line to the end of the value's last one. */
    private static void write(Value value, String indent, Writer out) throws IOException {
        String lead = "";
        if (!isBlock(value)) {
            out.append(scalar(value.plain())).append('\n');
        } else if (value instanceof ListValue list) {
            for (Value element : list.elements()) {
                out.append(lead).append("- ");
                write(element, indent + "  ", out);
                lead = indent;
            }
        } else {
            for (Map.Entry<String, Value> member : value.asObject().members().entrySet()) {
                String key = scalar(Value.of(member.getKey()));
                out.append(lead).append(key.length() > LONGEST_SIMPLE_KEY ? "? " + key + "\n" + indent : key);
                out.append(isBlock(member.getValue()) ? ":\n" + indent + "  " : ": ");
                write(member.getValue(), indent + "  ", out);
                lead = indent;
            }
        }
    }

    private static boolean isBlock(Value value) {
        return value instanceof ListValue list
                ? !list.elements().isEmpty()
                : value instanceof ObjectValue object && !object.members().isEmpty();
    }

    private static String scalar(Value value) {
        if (value instanceof StringValue text && PLAIN.matcher(text.value()).matches()) {
            return text.value();
        }
        // YAML 1.1 takes a number with an exponent and no point for a string.
        return value instanceof DoubleValue
                ? value.toString().replaceFirst("^(-?[0-9])e", "$1.0e")
                : JsonTextEscaper.printable(value.toString());
    }
}
