package dev.lamina.schema.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.error.Issues;
import dev.lamina.error.Location;
import dev.lamina.schema.ObjectType;
import dev.lamina.schema.StandaloneContext;
import dev.lamina.schema.Types;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class FieldWriteTest {
    private final Issues issues = new Issues();
    private Set<String> roles = Set.of();

    @Test
    void anOmittedFieldIsRemovedOrTakesItsDefaultUnlessItIsHiddenOrReadOnly() {
        ObjectType type = Types.object()
                .field("plain", Types.string())
                .field("n", Types.integer().defaultValue(3))
                .field("secret", Types.string().hidden())
                .field("fixed", Types.string().readOnly());

        ObjectValue result =
                write(type, ObjectValue.of("plain", "p", "n", 1, "secret", "s", "fixed", "f"), ObjectValue.EMPTY);

        assertThat(result).isEqualTo(ObjectValue.of("n", 3, "secret", "s", "fixed", "f"));
        assertThat(issues.asMap()).isEmpty();
    }

    @Test
    void aReadOnlyFieldMayBeSentOnlyWithItsValueAndAHiddenOneNeverConfirmsAGuess() {
        ObjectType type = Types.object()
                .field("same", Types.string().readOnly())
                .field("changed", Types.string().readOnly())
                .field("guessed", Types.string().readOnly().hidden());
        ObjectValue stored = ObjectValue.of("same", "a", "changed", "a", "guessed", "a");

        write(type, stored, stored.with("changed", "b"));

        assertThat(issues.asMap()).isEqualTo(Map.of("changed", List.of("read-only"), "guessed", List.of("read-only")));
    }

    @Test
    void removingAnObjectCannotRemoveItsReadOnlyField() {
        ObjectType type = Types.object()
                .field("box", Types.object().field("seal", Types.string().readOnly()));

        write(type, ObjectValue.of("box", Map.of("seal", "s")), ObjectValue.EMPTY);

        assertThat(issues.asMap()).isEqualTo(Map.of("box.seal", List.of("read-only")));
    }

    @Test
    void anUnchangedValueSurvivesAStricterDefinitionAndSoDoesAnUndeclaredOne() {
        ObjectType type = Types.object().field("n", Types.integer().maximum(5));
        ObjectValue stored = ObjectValue.of("n", 9, "former", "kept");

        assertThat(write(type, stored, ObjectValue.of("n", 9))).isEqualTo(stored);
        assertThat(issues.asMap()).isEmpty();
    }

    @Test
    void aFieldWithReadRolesIsWritableOnlyByTheirHolders() {
        ObjectType type = Types.object().field("pay", Types.integer().readRoles("hr"));

        assertThat(write(type, ObjectValue.of("pay", 1), ObjectValue.of("pay", 2)))
                .isEqualTo(ObjectValue.of("pay", 1));
        assertThat(issues.asMap()).isEqualTo(Map.of("pay", List.of("read-only")));
        roles = Set.of("hr");
        assertThat(write(type, ObjectValue.of("pay", 1), ObjectValue.of("pay", 2)))
                .isEqualTo(ObjectValue.of("pay", 2));
    }

    private ObjectValue write(ObjectType type, ObjectValue stored, ObjectValue sent) {
        return type.compile(new StandaloneContext(roles), Location.ROOT)
                .validate(
                        new WriteInput(sent, stored, ObjectValue.EMPTY, PatchOrigins.NONE, Instant.EPOCH, false),
                        issues);
    }
}
