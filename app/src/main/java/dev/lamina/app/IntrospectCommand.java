package dev.lamina.app;

import dev.lamina.app.definition.DefinitionFile;
import dev.lamina.error.StartException;
import dev.lamina.storage.IntrospectionResult;
import dev.lamina.storage.StorageProvider;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.io.PrintWriter;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import picocli.CommandLine;

/** Implements {@code lamina introspect}, which prints a definition for an existing database. */
@CommandLine.Command(
        name = "introspect",
        description = "Prints a read-only definition of a database's tables or collections. Changes nothing in it.")
final class IntrospectCommand implements Runnable {
    private static final Pattern PLAIN = Pattern.compile("(?!(?i:true|false|null)$)[A-Za-z_][\\w-]*");

    private final PrintWriter out;

    @CommandLine.Parameters(paramLabel = "URL", description = "postgres://..., sqlite:FILE or mongodb://...")
    String url = "";

    IntrospectCommand(PrintWriter out) {
        this.out = out;
    }

    @Override
    public void run() {
        IntrospectionResult survey =
                StorageProvider.of(DefinitionFile.storageUrl(url)).survey(url);
        if (survey.sources().isEmpty()) {
            throw new StartException("found nothing to serve"
                    + survey.notes().stream().map(note -> "; " + note).collect(Collectors.joining()));
        }
        // A URL never contains NUL, so NUL marks the password's position until the rest has been quoted.
        String storage =
                url.replaceFirst("(://[^:/?@]*:)[^/?]*@", "$1\u0000@").replaceAll("(?i)(password=)[^&]*", "$1\u0000");
        out.println(
                "# It is read-only until you widen the modes. Check which fields are hidden before others can reach it.");
        survey.notes().forEach(note -> out.println("# " + note));
        out.println("storage: " + flow(Value.of(storage)).replace("\\u0000", "${DATABASE_PASSWORD:-}"));
        out.println("server: {fieldFilters: true}");
        out.println();
        out.println("resources:");
        for (IntrospectionResult.Source source : survey.sources()) {
            source.notes().forEach(note -> out.println("  # " + note));
            block(source.name(), source.keys(), "  ");
        }
    }

    private void block(String key, Value value, String indent) {
        if (value instanceof ObjectValue object
                && (key.equals("fields") || object.toString().contains("\"fields\":{"))) {
            out.println(indent + text(key) + ":");
            object.members().forEach((name, member) -> block(name, member, indent + "  "));
        } else {
            out.println(indent + text(key) + ": " + flow(value));
        }
    }

    private static String flow(Value value) {
        if (value instanceof ObjectValue object) {
            return object.members().entrySet().stream()
                    .map(member -> text(member.getKey()) + ": " + flow(member.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (value instanceof ListValue list) {
            return list.elements().stream().map(IntrospectCommand::flow).collect(Collectors.joining(", ", "[", "]"));
        }
        // The definition reader would expand this as an environment variable.
        return value instanceof StringValue string
                ? text(string.value().replaceAll("\\$\\{(?=[A-Za-z_]\\w*(:-[^}]*)?})", "\\$\\${"))
                : value.toString();
    }

    private static String text(String text) {
        return PLAIN.matcher(text).matches() ? text : Texts.quote(text);
    }
}
