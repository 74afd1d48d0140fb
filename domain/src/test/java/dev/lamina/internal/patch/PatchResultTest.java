package dev.lamina.internal.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limits;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.storage.Deadline;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PatchResultTest {
    private static final Shape SHAPE = Shape.builder()
            .kinds(Set.of(Kind.OBJECT))
            .field("extra", Shape.ANY)
            .field(
                    "secret",
                    Shape.builder()
                            .kinds(Set.of(Kind.STRING))
                            .traits(Set.of(Trait.HIDDEN))
                            .build())
            .build();

    @Test
    void aFieldsPatchReplacesWholeFieldsAndKeepsNull() {
        ObjectValue changes = ObjectValue.of("extra", ObjectValue.of("z", null));

        assertThat(apply(new Patch.Fields(changes), ObjectValue.of("extra", Map.of("a", 1)))
                        .value())
                .isEqualTo(changes);
    }

    @Test
    void aMergePatchMergesObjectsAndRemovesNulls() {
        ObjectValue stored = ObjectValue.of("extra", ObjectValue.of("a", 1, "b", 2));
        ObjectValue changes = ObjectValue.of("extra", ObjectValue.of("a", null, "c", ObjectValue.of("d", null)));

        assertThat(apply(new Patch.Merge(changes), stored).value())
                .isEqualTo(ObjectValue.of("extra", ObjectValue.of("b", 2, "c", Map.of())));
    }

    @Test
    void removingAHiddenFieldDiffersFromNotMentioningIt() {
        ObjectValue stored = ObjectValue.of("secret", "s");
        PatchResult removing = apply(new Patch.Merge(ObjectValue.of("secret", null)), stored);
        PatchResult silent = apply(new Patch.Merge(ObjectValue.EMPTY), stored);

        assertThat(removing.value()).isEqualTo(silent.value());
        assertThat(removing.removed(removing.value().asObject(), "secret")).isTrue();
        assertThat(silent.removed(silent.value().asObject(), "secret")).isFalse();
    }

    @Test
    void aMovedElementRemembersTheStoredValueThatItCameFrom() {
        ObjectValue first = ObjectValue.of("n", 1);
        ObjectValue stored = ObjectValue.of("extra", ObjectValue.of("a/b", List.of(first, ObjectValue.of("n", 2))));

        PatchResult result = apply(operation("op", "move", "from", "/extra/a~1b/0", "path", "/extra/a~1b/-"), stored);

        Value moved = result.value()
                .asObject()
                .get("extra")
                .asObject()
                .get("a/b")
                .asList()
                .getLast();
        assertThat(moved).isEqualTo(first);
        assertThat(result.origin(moved)).isEqualTo(first);
    }

    @Test
    void anOperationCannotReadAHiddenField() {
        ObjectValue stored = ObjectValue.of("secret", "s");

        assertRefused(operation("op", "test", "path", "/secret", "value", "s"), stored);
        assertRefused(operation("op", "copy", "from", "/secret", "path", "/extra"), stored);
    }

    @Test
    void anOperationThatCannotBeAppliedIsRefused() {
        ObjectValue stored = ObjectValue.of("extra", List.of(1));

        assertRefused(operation("op", "test", "path", "/extra/0", "value", "1"), stored);
        assertRefused(operation("op", "add", "path", "/extra/01", "value", 0), stored);
        assertRefused(operation("op", "move", "from", "/extra", "path", "/extra/0"), stored);
        assertRefused(operation("op", "replace", "path", "", "value", List.of()), stored);
    }

    private static void assertRefused(Patch patch, ObjectValue stored) {
        assertThatThrownBy(() -> apply(patch, stored))
                .isInstanceOfSatisfying(
                        LaminaException.class,
                        refusal -> assertThat(refusal.failure().status()).isEqualTo(422));
    }

    private static Patch operation(String op, String name, String key, String path, String last, Object value) {
        return new Patch.Operations(List.of(ObjectValue.of(op, name, key, path, last, value)));
    }

    private static PatchResult apply(Patch patch, ObjectValue stored) {
        return PatchResult.apply(patch, SHAPE, stored, Limits.DEFAULT, Deadline.none());
    }
}
