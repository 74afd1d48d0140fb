package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Describes a URL, which is stored as it was sent. */
public final class UrlType extends Type<UrlType> {
    private List<String> schemes = List.of("http", "https");
    private boolean allowRelative;

    UrlType() {}

    /** Sets the allowed schemes. The default is http and https, so that no stored link can run a script. */
    public UrlType schemes(String... allowed) {
        return edit(copy -> copy.schemes = Stream.of(allowed)
                .map(scheme -> scheme.toLowerCase(Locale.ROOT))
                .toList());
    }

    public UrlType allowRelative() {
        return edit(copy -> copy.allowRelative = true);
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        if (schemes.isEmpty() || !schemes.stream().allMatch(scheme -> scheme.matches("[a-z][a-z0-9+.-]*"))) {
            context.report(location.at("schemes"), "must list schemes such as https, without \"://\"");
        }
        return ScalarValidator.of(Kind.STRING, sent -> Value.of(ScalarChecks.text(sent)), schema())
                .check(value -> fault(value.asString()));
    }

    private ObjectValue schema() {
        String inAnyCase = schemes.stream()
                .map(scheme -> scheme.chars()
                        .mapToObj(unit -> Character.isLetter(unit)
                                ? "[" + (char) unit + Character.toUpperCase((char) unit) + "]"
                                : "[" + (char) unit + "]")
                        .collect(Collectors.joining()))
                .collect(Collectors.joining("|", "(?:", "):"));
        return ObjectValue.of(
                "type",
                "string",
                "format",
                allowRelative ? "uri-reference" : "uri",
                "pattern",
                allowRelative ? "^(?:" + inAnyCase + "|[^:/?#]*[/?#]|[^:]+$)" : "^" + inAnyCase);
    }

    private Optional<String> fault(String text) {
        URI uri;
        try {
            uri = new URI(text);
        } catch (URISyntaxException wrong) {
            return Optional.of("not a valid URL");
        }
        if (!uri.isAbsolute()) {
            return allowRelative && !text.isEmpty() ? Optional.empty() : Optional.of("not an absolute URL");
        }
        String scheme = uri.getScheme().toLowerCase(Locale.ROOT);
        if (!schemes.contains(scheme)) {
            return Optional.of("the scheme is not one of: " + String.join(", ", schemes));
        }
        String host = Objects.requireNonNullElse(uri.getRawAuthority(), "")
                .replaceFirst("^.*@", "")
                .replaceFirst(":[0-9]*$", "");
        return host.isEmpty() && scheme.matches("https?|wss?|ftp") ? Optional.of("has no host") : Optional.empty();
    }
}
