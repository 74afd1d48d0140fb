package dev.lamina.schema;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.lamina.error.Location;
import dev.lamina.schema.rule.DefinitionMistakes;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.rule.SizeBounds;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Describes a string. Lengths are counted in code points. */
public final class StringType extends Type<StringType> {
    private SizeBounds length = SizeBounds.ANY;
    private @Nullable String pattern;
    private @Nullable Format format;
    private @Nullable List<Value> choices;

    StringType() {}

    public StringType minLength(int codePoints) {
        return edit(copy -> copy.length = length.min(codePoints));
    }

    public StringType maxLength(int codePoints) {
        return edit(copy -> copy.length = length.max(codePoints));
    }

    /** Sets an RE2 expression that must be found in it. Anchor it to match the whole. */
    public StringType pattern(String expression) {
        return edit(copy -> copy.pattern = expression);
    }

    public StringType format(Format wanted) {
        return edit(copy -> copy.format = wanted);
    }

    /** Keeps the spelling, but makes equality and {@link #unique} ignore case, and sorts alphabetically. */
    public StringType ignoreCase() {
        return with(Trait.IGNORES_CASE, true);
    }

    /** Lets a search find the item by the beginnings of the words in this field, whatever their case and accents. */
    public StringType searchable() {
        return with(Trait.SEARCHABLE, true);
    }

    /** Sets the {@code enum} of a definition. */
    public StringType choices(String... allowed) {
        return edit(
                copy -> copy.choices = Stream.of(allowed).<Value>map(Value::of).toList());
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        length.verify("minLength", "maxLength", context, location);
        ScalarValidator body = ScalarValidator.of(
                        Kind.STRING,
                        sent -> Value.of(ScalarChecks.text(sent)),
                        length.described(ObjectValue.of("type", "string"), "Length"))
                .check(value -> length.ofText(value.asString()));
        if (pattern != null) {
            try {
                Pattern compiled = Pattern.compile(pattern);
                body = body.described(schema -> SchemaKeywords.pattern(schema, compiled.pattern()))
                        .require(value -> compiled.matcher(value.asString()).find(), "does not match " + pattern);
            } catch (PatternSyntaxException wrong) {
                context.report(location.at("pattern"), "not an RE2 expression: " + wrong.getDescription());
            }
        }
        if (format != null) {
            Predicate<String> accepts = format.accepts();
            String name = format.name();
            body = body.described(schema -> schema.with("format", name))
                    .require(value -> accepts.test(value.asString()), "not a valid " + name);
        }
        return choices == null ? body : body.choices(choices, DefinitionMistakes.to(context, location.at("enum")));
    }
}
