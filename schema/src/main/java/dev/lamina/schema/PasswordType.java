package dev.lamina.schema;

import at.favre.lib.crypto.bcrypt.BCrypt;
import dev.lamina.error.Location;
import dev.lamina.schema.rule.ScalarValidator;
import dev.lamina.schema.rule.SchemaKeywords;
import dev.lamina.schema.rule.SizeBounds;
import dev.lamina.schema.rule.TypeValidator;
import dev.lamina.schema.scalar.ScalarChecks;
import dev.lamina.shape.SchemaContext;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import org.jspecify.annotations.Nullable;

/** Describes a password, which is stored as its bcrypt hash. */
public final class PasswordType extends Type<PasswordType> {
    /** bcrypt ignores further bytes, so a longer password would match by its prefix alone. */
    private static final int MAX_BYTES = 72;

    private SizeBounds length = SizeBounds.ANY;
    private int cost = 10;

    PasswordType() {}

    public PasswordType minLength(int codePoints) {
        return edit(copy -> copy.length = length.min(codePoints));
    }

    /** Sets the base-2 logarithm of bcrypt's rounds, from 4 to 31. By default 10. */
    public PasswordType cost(int logarithm) {
        return edit(copy -> copy.cost = logarithm);
    }

    @Override
    TypeValidator body(SchemaContext context, Location location) {
        length.max(MAX_BYTES).verify("minLength", "bcrypt's 72 bytes", context, location);
        int rounds = Math.clamp(cost, BCrypt.MIN_COST, BCrypt.MAX_COST);
        if (rounds != cost) {
            context.report(location.at("cost"), "must be from " + BCrypt.MIN_COST + " to " + BCrypt.MAX_COST);
        }
        return ScalarValidator.of(
                        Kind.STRING,
                        sent -> Value.of(ScalarChecks.text(sent)),
                        SchemaKeywords.own(
                                length.max(MAX_BYTES)
                                        .described(ObjectValue.of("type", "string", "format", "password"), "Length"),
                                "type",
                                "password"))
                .check(value -> length.ofText(value.asString()))
                .check(value -> Texts.flaw(value.asString()))
                .require(value -> Texts.bytes(value.asString()) <= MAX_BYTES, "is longer than " + MAX_BYTES + " bytes")
                .secret(new Bcrypt(rounds));
    }

    private record Bcrypt(int cost) implements ScalarValidator.Secret {
        @Override
        public Value hash(Value valid) {
            return Value.of(
                    BCrypt.withDefaults().hashToString(cost, valid.asString().toCharArray()));
        }

        @Override
        public boolean isHash(Value value) {
            return value.asString().matches("\\$2[aby]\\$\\d\\d\\$[./A-Za-z0-9]{53}");
        }

        @Override
        public boolean matches(String sent, @Nullable Value stored) {
            if (stored instanceof StringValue hash
                    && Texts.bytes(sent) <= MAX_BYTES
                    && Texts.flaw(sent).isEmpty()) {
                return BCrypt.verifyer().verify(sent.toCharArray(), hash.value()).verified;
            }
            hash(Value.of("to take as long"));
            return false;
        }
    }
}
