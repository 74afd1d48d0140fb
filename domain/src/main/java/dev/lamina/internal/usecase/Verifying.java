package dev.lamina.internal.usecase;

import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Finds the item that an identity and a password belong to. */
public final class Verifying {
    private Verifying() {}

    /** It takes as long for an unknown identity as for a wrong password. */
    public static Optional<ObjectValue> verify(
            Call call, String identityField, String identity, String passwordField, String password) {
        Shape shape = call.node().shape();
        BiPredicate<String, @Nullable Value> verifier =
                Forms.orAny(shape.member(passwordField)).verifier();
        if (verifier == null
                || !Forms.orAny(shape.member(identityField)).kinds().contains(Kind.STRING)) {
            throw new IllegalArgumentException(
                    identityField + " must be a string of " + call.node() + ", and " + passwordField + " a password");
        }
        List<Item> found = Texts.flaw(identity).isPresent()
                ? List.of()
                : call.storer()
                        .list(
                                call.context().caller(Caller.SYSTEM).mode(Mode.READ),
                                Query.where(Filter.equal(identityField, identity))
                                        .limit(2));
        Optional<ObjectValue> document =
                found.size() == 1 ? Optional.of(found.getFirst().document()) : Optional.empty();
        boolean matches = verifier.test(
                password, document.map(stored -> stored.find(passwordField)).orElse(null));
        return document.filter(stored -> matches).map(stored -> stored.without(passwordField));
    }
}
