package dev.lamina.schema.rule;

import dev.lamina.schema.scalar.Scalars;
import dev.lamina.shape.Shape;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Validates a value against several types at once. They are merged into one at the start, because each object type
 * alone would refuse the others' fields.
 */
public final class AllOfBody implements Body {
    private final Rule whole;

    public AllOfBody(List<Rule> parts, Report report) {
        this.whole =
                parts.stream().reduce((one, other) -> and(one, other, report)).orElseThrow();
    }

    @Override
    public @Nullable Value check(Value sent, @Nullable Value stored, Walk walk) {
        return whole.check(sent, stored, walk);
    }

    @Override
    public Shape.Builder shape() {
        return whole.shape().toBuilder();
    }

    @Override
    public Settings settle(Settings declared) {
        return declared.and(whole.settings(), declared.nullable());
    }

    @Override
    public void dropped(Value stored, Walk walk) {
        whole.body().dropped(stored, walk);
    }

    @Override
    public Value touch(Value value, Walk walk) {
        return whole.body().touch(value, walk);
    }

    private static Rule and(Rule one, Rule other, Report report) {
        boolean takesNull = one.shape().allows(Kind.NULL) && other.shape().allows(Kind.NULL);
        return new Rule(one.settings().and(other.settings(), takesNull), body(one, other, report));
    }

    private static Body body(Rule one, Rule other, Report report) {
        Body left = one.body();
        Body right = other.body();
        if (left instanceof AllOfBody all) {
            return body(all.whole, other, report);
        }
        if (right instanceof AllOfBody all) {
            return body(one, all.whole, report);
        }
        if (left instanceof AnyBody || right instanceof AnyBody) {
            return left instanceof AnyBody ? right : left;
        }
        if (!overlap(one.shape(), other.shape())) {
            report.mistake("no value can be of all of these types");
            return left;
        }
        if (left instanceof AnyOfBody any) {
            return distribute(any, other, alternative -> and(alternative, other, report), report);
        }
        if (right instanceof AnyOfBody any) {
            return distribute(any, one, alternative -> and(one, alternative, report), report);
        }
        if (left instanceof ObjectBody a && right instanceof ObjectBody b) {
            return objects(a, b, report);
        }
        if (left instanceof ArrayBody a && right instanceof ArrayBody b) {
            return new ArrayBody(
                    and(a.items(), b.items(), report), a.size().and(b.size()), a.uniqueItems() || b.uniqueItems());
        }
        if (left instanceof ScalarBody a && right instanceof ScalarBody b && asJson(a.kind()) == asJson(b.kind())) {
            return scalars(a, b, report);
        }
        return ScalarBody.of(Kind.NULL, Scalars.only(Kind.NULL), ObjectValue.of("type", "null"));
    }

    private static Body distribute(AnyOfBody any, Rule with, UnaryOperator<Rule> and, Report report) {
        List<Rule> possible = any.alternatives().stream()
                .filter(alternative -> overlap(alternative.shape(), with.shape()))
                .map(and)
                .toList();
        return possible.isEmpty()
                ? ScalarBody.of(Kind.NULL, Scalars.only(Kind.NULL), ObjectValue.of("type", "null"))
                : new AnyOfBody(possible, report);
    }

    private static Body objects(ObjectBody one, ObjectBody other, Report report) {
        Map<String, Rule> fields = new LinkedHashMap<>(one.fields());
        other.fields()
                .forEach((name, rule) ->
                        fields.merge(name, rule, (first, second) -> and(first, second, report.field(name))));
        ObjectBody.Entries a = one.entries();
        ObjectBody.Entries b = other.entries();
        ObjectBody.Entries entries = a == null
                ? b
                : b == null
                        ? a
                        : new ObjectBody.Entries(and(a.keys(), b.keys(), report), and(a.values(), b.values(), report));
        return new ObjectBody(
                fields,
                entries,
                one.size().and(other.size()),
                Stream.concat(one.checks().stream(), other.checks().stream()).toList());
    }

    /** Each type checks the value as it was sent. If one type normalises the value, its result is stored. */
    private static Body scalars(ScalarBody one, ScalarBody other, Report report) {
        if (one.reference() != null
                && other.reference() != null
                && !one.reference().equals(other.reference())) {
            report.mistake("it cannot be two different references");
        }
        Kind kind = other.kind() == Kind.TIME ? Kind.TIME : one.kind();
        UnaryOperator<Value> normalise = sent -> {
            Value first = one.normalise().apply(sent);
            Value second = other.normalise().apply(sent);
            return first.kind() != kind || (first.equals(sent) && second.kind() == kind) ? second : first;
        };
        return new ScalarBody(
                kind,
                normalise,
                Stream.concat(one.checks().stream(), other.checks().stream()).toList(),
                one.conceal() != null ? one.conceal() : other.conceal(),
                one.serializer() != null ? one.serializer() : other.serializer(),
                one.reference() != null ? one.reference() : other.reference(),
                Keywords.both(one.schema(), other.schema()));
    }

    private static boolean overlap(Shape one, Shape other) {
        return one.kinds().stream()
                .map(AllOfBody::asJson)
                .anyMatch(kind -> other.kinds().stream().map(AllOfBody::asJson).anyMatch(kind::equals));
    }

    private static Kind asJson(Kind kind) {
        return kind == Kind.TIME ? Kind.STRING : kind;
    }

    Rule whole() {
        return whole;
    }
}
