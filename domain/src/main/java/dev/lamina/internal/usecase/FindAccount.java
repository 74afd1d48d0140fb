package dev.lamina.internal.usecase;

import dev.lamina.error.InvalidValueException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.model.FieldPath;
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
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the account item that a caller logs in as. It reads with the application's rights, because the caller is not
 * known yet.
 */
public final class FindAccount {
    private FindAccount() {}

    /** Finds the one item with this identity and password. It takes as long for an unknown identity as for a wrong password. */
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
        Optional<ObjectValue> account = Texts.flaw(identity).isPresent()
                ? Optional.empty()
                : findOne(
                        call, Query.where(Filter.equal(identityField, identity)).limit(2));
        boolean matches = verifier.test(
                password, account.map(stored -> stored.find(passwordField)).orElse(null));
        return account.filter(stored -> matches);
    }

    public static Optional<ObjectValue> byId(Call call, Value given) {
        Value id;
        try {
            id = call.scope().parseId(given);
        } catch (InvalidValueException impossible) {
            return Optional.empty();
        }
        return findOne(call, call.scope().item(id));
    }

    private static Optional<ObjectValue> findOne(Call asked, Query query) {
        Call call = asked.withContext(asked.context().caller(Caller.SYSTEM).mode(Mode.READ));
        List<Item> found = call.storer().list(call.context(), query);
        return found.size() == 1
                ? Optional.of(found.getFirst().document()).filter(account -> hasAncestors(call, account))
                : Optional.empty();
    }

    /** An account under a deleted or expired parent is gone with it. */
    private static boolean hasAncestors(Call call, ObjectValue account) {
        ResourceNode parent = call.node().parent();
        if (parent == null) {
            return true;
        }
        List<Item> found = new ArrayList<>();
        call.findReferenced(
                parent, Query.where(Filter.in(FieldPath.ID, List.of(call.node().parentIdIn(account)))), found::add);
        return !found.isEmpty();
    }
}
