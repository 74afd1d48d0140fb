package dev.lamina;

import dev.lamina.call.Answer;
import dev.lamina.call.BlobLabel;
import dev.lamina.call.Import;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.Scope;
import dev.lamina.internal.graph.Node;
import dev.lamina.internal.transfer.ImportRows;
import dev.lamina.internal.usecase.CreateItems;
import dev.lamina.internal.usecase.DeleteItems;
import dev.lamina.internal.usecase.FindAccount;
import dev.lamina.internal.usecase.ReadItems;
import dev.lamina.internal.usecase.RestoreAndHistory;
import dev.lamina.internal.usecase.RunAction;
import dev.lamina.internal.usecase.UpdateItem;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Omission;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A resource to call from Java. It runs the use cases that HTTP does, with the same rules. Immutable and thread-safe.
 *
 * <p>An id is a string, an integer or a {@link Value}. Each call throws a {@link LaminaException} where HTTP would
 * answer with an error, and has then changed nothing.
 */
public final class Endpoint {
    private final Api api;
    private final Scope scope;
    private final Supplier<Context> contexts;

    Endpoint(Api api, Scope scope, Supplier<Context> contexts) {
        this.api = api;
        this.scope = scope;
        this.contexts = contexts;
    }

    @Internal
    public Resource definition() {
        return scope.node().definition();
    }

    /** Such as {@code users.posts}. */
    public String path() {
        return scope.node().path();
    }

    /** A sub-resource, confined to the item with this id. */
    public Endpoint under(Object id, String subResource) {
        Node child = api.graph().node(scope.node().path() + "." + subResource);
        if (!scope.node().equals(child.parent())) {
            throw LaminaException.notFound();
        }
        return new Endpoint(api, new Scope(child, scope, Value.from(id)), contexts);
    }

    /** The same resource, called on behalf of someone. */
    public Endpoint as(Caller caller) {
        return new Endpoint(api, scope, () -> api.context(caller));
    }

    /** The same resource, called with a context's caller, deadline and transaction. Middleware calls others so. */
    public Endpoint within(Context context) {
        return new Endpoint(api, scope, () -> context);
    }

    public Answer read(Object id) {
        return read(id, Options.options());
    }

    public Answer read(Object id, Options options) {
        return ReadItems.read(call(options), idOf(id));
    }

    public Page list(Options options) {
        return ReadItems.list(call(options));
    }

    /** Lists by an alias of the definition. */
    public Page list(String alias, Options options) {
        Options stored = definition().aliases().get(alias);
        if (stored == null) {
            throw LaminaException.notFound();
        }
        return list(options.over(stored));
    }

    public Answer create(ObjectValue document) {
        return create(document, Options.options());
    }

    public Answer create(ObjectValue document, Options options) {
        return CreateItems.create(call(options), List.of(document), false).getFirst();
    }

    /** Creates all or none. The paths of issues start with the index. */
    public List<Answer> createAll(List<? extends Value> documents, Options options) {
        return CreateItems.create(call(options), documents, true);
    }

    /** Creates or replaces. Omitted fields go, or take their default; omitted read-only and hidden ones stay. */
    public Answer put(Object id, ObjectValue document, Options options) {
        return UpdateItem.put(call(options), idOf(id), document);
    }

    public Answer patch(Object id, Patch patch, Options options) {
        return UpdateItem.patch(call(options), idOf(id), patch);
    }

    public void delete(Object id, Options options) {
        DeleteItems.delete(call(options), idOf(id));
    }

    /**
     * Deletes what the filter, the sort and the window select. There is no default limit.
     *
     * @return how many
     */
    public long clear(Options options) {
        return DeleteItems.clear(call(options));
    }

    /**
     * Brings rows in, with no deadline. They are validated as any write is, but may set read-only fields and password hashes,
     * so that an export comes back unchanged. Only for {@link Caller#SYSTEM}.
     */
    @Internal
    public Import.Report importRows(Import.Source rows, Import options) {
        return ImportRows.run(unhurried(), rows, options);
    }

    /** Hands over each item, by id, with no deadline. The consumer must not call a store. Only for {@link Caller#SYSTEM}.
     *
     * @return the number of rows for each thing that could not be exported as it is
     */
    @Internal
    public Map<Omission, Long> export(boolean withHidden, Consumer<ObjectValue> consumer) {
        return ReadItems.export(unhurried(), withHidden, consumer);
    }

    private Call unhurried() {
        return api.call(scope, contexts.get().deadline(Deadline.none()), Options.options());
    }

    /** @param options with preconditions, and with the fields of the item that a put gives */
    public BlobEndpoint blob(Object id, Options options) {
        return new BlobEndpoint(() -> call(options), idOf(id), BlobLabel.NONE);
    }

    /** Brings back an item of a resource with soft delete. It takes the permission to delete. */
    public Answer restore(Object id, Options options) {
        return RestoreAndHistory.restore(call(options), idOf(id));
    }

    /** An item's versions, oldest first, each as {@code {version, at, by, item}}. */
    public Page history(Object id, Options options) {
        return RestoreAndHistory.history(call(options), idOf(id));
    }

    /** Runs an action on the collection. */
    public Optional<ObjectValue> act(String action, ObjectValue input, Options options) {
        return RunAction.run(call(options), Optional.empty(), action, input);
    }

    /** Runs an action on an item. */
    public Optional<ObjectValue> act(Object id, String action, ObjectValue input, Options options) {
        return RunAction.run(call(options), Optional.of(idOf(id)), action, input);
    }

    /**
     * Runs work so that the calls made {@link #within} its context all happen, or none. They may write only to this
     * resource's store. The work must let a failed call end it, and may be run again after a conflict.
     */
    public <T> T transaction(Function<Context, T> work) {
        return call(Options.options()).inStrictTransaction(work);
    }

    /** For logins: the stored document, with its hidden fields, of the one item with this identity and this password. */
    @Internal
    public Optional<ObjectValue> verify(String identityField, String identity, String passwordField, String password) {
        return FindAccount.verify(call(Options.options()), identityField, identity, passwordField, password);
    }

    /** For logins: the stored document, with its hidden fields, of the item with this id. No access rule applies. */
    @Internal
    public Optional<ObjectValue> account(Value id) {
        return FindAccount.byId(call(Options.options()), id);
    }

    /** Its compiled schema, as it is for one who has every role. */
    @Internal
    public Shape shape() {
        return scope.node().shape();
    }

    /** Whether its items, without embeds, are the same for every caller. */
    @Internal
    public boolean isPublic() {
        return call(Options.options()).isPublic();
    }

    private Value idOf(Object given) {
        Value id = Value.from(given);
        return scope.node().layout().table().isPresent()
                ? call(Options.options()).storedId(id)
                : id;
    }

    private Call call(Options options) {
        return api.call(scope, contexts.get(), options);
    }
}
