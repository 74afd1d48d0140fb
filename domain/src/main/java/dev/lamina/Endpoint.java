package dev.lamina;

import dev.lamina.call.Answer;
import dev.lamina.call.Import;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import dev.lamina.call.UploadInfo;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.call.ResourceScope;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.Aliases;
import dev.lamina.internal.transfer.ImportRows;
import dev.lamina.internal.usecase.AggregateItems;
import dev.lamina.internal.usecase.CreateItems;
import dev.lamina.internal.usecase.DeleteItems;
import dev.lamina.internal.usecase.DeletedItems;
import dev.lamina.internal.usecase.FindAccount;
import dev.lamina.internal.usecase.ItemHistory;
import dev.lamina.internal.usecase.ReadItems;
import dev.lamina.internal.usecase.RunAction;
import dev.lamina.internal.usecase.UpdateItem;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Shape;
import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.UnservableData;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Calls one resource from Java. It runs the same use cases as HTTP, with the same rules. It is immutable and
 * thread-safe.
 *
 * <p>An id is a string, an integer or a {@link Value}. Where HTTP would answer with an error, a call throws a {@link
 * LaminaException} and has changed nothing.
 */
public final class Endpoint {
    private final Api api;
    private final ResourceScope scope;
    private final Supplier<Context> contexts;
    private final AnswerMemory memory;

    Endpoint(Api api, ResourceScope scope, Supplier<Context> contexts, AnswerMemory memory) {
        this.memory = memory;
        this.api = api;
        this.scope = scope;
        this.contexts = contexts;
    }

    @Internal
    public Resource definition() {
        return scope.node().definition();
    }

    /** Returns the dotted path of the resource, such as {@code users.posts}. */
    public String path() {
        return scope.node().path();
    }

    /** Returns a sub-resource, limited to the children of the item with this id. */
    public Endpoint under(Object id, String subResource) {
        ResourceNode child = api.graph().node(scope.node().path() + "." + subResource);
        if (!scope.node().equals(child.parent())) {
            throw LaminaException.notFound();
        }
        return new Endpoint(api, new ResourceScope(child, scope, Value.from(id)), contexts, memory);
    }

    /** Returns the same resource, called on behalf of someone. */
    public Endpoint as(Caller caller) {
        return new Endpoint(api, scope, () -> api.context(caller), memory);
    }

    /**
     * Returns the same resource, called with a context's caller, deadline and transaction. Middleware uses this to call
     * other resources.
     */
    public Endpoint within(Context context) {
        return new Endpoint(api, scope, () -> context, memory);
    }

    /** Returns the same resource, whose reads reserve memory for their answers. The answer to a write is never refused, because the write may have happened. */
    @Internal
    public Endpoint reserving(AnswerMemory reserver) {
        return new Endpoint(api, scope, contexts, reserver);
    }

    public Answer read(Object id) {
        return read(id, Options.options());
    }

    public Answer read(Object id, Options options) {
        return ReadItems.read(reading(options), idOf(id));
    }

    public Page list(Options options) {
        return ReadItems.list(reading(options));
    }

    /** Lists by an alias of the definition. */
    public Page list(String alias, Options options) {
        Options stored = definition().aliases().get(alias);
        if (stored == null) {
            throw LaminaException.notFound();
        }
        Call call = reading(options);
        return ReadItems.list(call.with(options.over(Aliases.forCaller(
                call.graph(), call.node(), stored, call.context().caller()))));
    }

    /**
     * Groups, counts and adds up the items that the caller may list, as {@link Options#by} and {@link Options#values} say. The
     * resource needs {@link Resource#aggregates}. The page's {@link Page#documents} are the rows, and a row's id is its position.
     */
    public Page aggregate(Options options) {
        return AggregateItems.aggregate(reading(options));
    }

    /** Returns the shape of the rows that {@link #aggregate} gives for these options. */
    @Internal
    public Shape rowShape(Options options) {
        return AggregateItems.plan(call(options)).shape();
    }

    /** Lists the items that refer to the item with this id, by the name of their reference's inverse. */
    public Page related(Object id, String inverse, Options options) {
        return ReadItems.related(reading(options), idOf(id), inverse);
    }

    /** Returns the resource whose items an inverse relation of this one lists, if there is a relation with this name. */
    @Internal
    public Optional<Endpoint> sourceOf(String inverse) {
        return Optional.ofNullable(scope.node().relations().get(inverse))
                .filter(relation -> !relation.isSubResource())
                .map(relation -> new Endpoint(api, ResourceScope.whole(relation.source()), contexts, memory));
    }

    public Answer create(ObjectValue document) {
        return create(document, Options.options());
    }

    public Answer create(ObjectValue document, Options options) {
        return CreateItems.create(call(options), List.of(document), false).getFirst();
    }

    /** Creates all items or none. The path of each issue starts with the item's index. */
    public List<Answer> createAll(List<? extends Value> documents, Options options) {
        return CreateItems.create(call(options), documents, true);
    }

    /**
     * Creates or replaces an item. Omitted fields are removed or take their default, except that read-only and hidden
     * fields keep their values.
     */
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
     * Deletes the items that the filter, sort and paging options select. There is no default limit.
     *
     * @return how many were deleted
     */
    public long clear(Options options) {
        return DeleteItems.clear(call(options));
    }

    /**
     * Imports rows, with no deadline. They are validated like any write, but may set read-only fields and password
     * hashes, so that an export can be imported unchanged. Only {@link Caller#SYSTEM} may call this.
     */
    @Internal
    public Import.Report importRows(Import.Source rows, Import options) {
        return ImportRows.run(unhurried(), rows, options);
    }

    /**
     * Passes each item to the consumer in the order of ids, with no deadline. The consumer must not call a store. Only
     * {@link Caller#SYSTEM} may call this.
     *
     * @return the number of rows for each problem that kept a value or a row from being exported as it is
     */
    @Internal
    public Map<UnservableData, Long> export(boolean withHidden, Consumer<ObjectValue> consumer) {
        return ReadItems.export(unhurried(), withHidden, consumer);
    }

    private Call unhurried() {
        return api.call(scope, contexts.get().deadline(Deadline.none()), Options.options());
    }

    /** @param options the preconditions, and the fields of the item that a put returns */
    public BlobEndpoint blob(Object id, Options options) {
        return new BlobEndpoint(() -> call(options), idOf(id), UploadInfo.NONE);
    }

    /** Restores a softly deleted item. The caller needs permission to delete it. */
    public Answer restore(Object id, Options options) {
        return DeletedItems.restore(call(options), idOf(id));
    }

    /**
     * Lists the softly deleted items that the caller may both list and delete, each with its time of deletion in {@code _deleted}.
     * The resource needs {@code SoftDeleteRules}.
     */
    public Page deleted(Options options) {
        return DeletedItems.list(reading(options));
    }

    /** Permanently deletes a softly deleted item, with its history and its blob. The resource needs {@code SoftDeleteRules}. */
    public void purge(Object id, Options options) {
        DeletedItems.purge(call(options), idOf(id));
    }

    /** Returns an item's versions, oldest first, each as {@code {version, at, by, item}}. */
    public Page history(Object id, Options options) {
        return ItemHistory.history(reading(options), idOf(id));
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
     * Runs work in a transaction, so that the calls made {@link #within} its context take effect together or not at
     * all. They may write only to this resource's store. The work must not catch a failed call and continue, and it may
     * be run again after a conflict.
     */
    public <T> T transaction(Function<Context, T> work) {
        return call(Options.options()).inStrictTransaction(work);
    }

    /**
     * Returns the stored document, including hidden fields, of the one item with this identity and password. Logins use
     * it.
     */
    @Internal
    public Optional<ObjectValue> verify(String identityField, String identity, String passwordField, String password) {
        return FindAccount.verify(call(Options.options()), identityField, identity, passwordField, password);
    }

    /**
     * Returns the stored document, including hidden fields, of the item with this id. Logins use it, and no access rule
     * applies.
     */
    @Internal
    public Optional<ObjectValue> account(Value id) {
        return FindAccount.byId(call(Options.options()), id);
    }

    /** Returns the compiled schema as a caller with every role sees it. */
    @Internal
    public Shape shape() {
        return scope.node().shape();
    }

    /** Tells whether some caller may search the resource. */
    @Internal
    public boolean isSearchable() {
        return !scope.node().derived().search().isEmpty();
    }

    /** Returns what the path of a filter may start with: the name of a field, or that of a relation and a dot. */
    @Internal
    public Set<String> filterKeys() {
        ResourceNode node = scope.node();
        return node.relations().isEmpty()
                ? node.shape().fields().keySet()
                : Stream.concat(
                                node.shape().fields().keySet().stream(),
                                node.relations().keySet().stream().map(name -> name + "."))
                        .collect(Collectors.toSet());
    }

    /** Tells whether a read or a list with these options, without embeds, gives every caller the same answer. */
    @Internal
    public boolean isPublic(Options options) {
        return !Aliases.namesClaims(options) && call(options).isPublic();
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

    private Call reading(Options options) {
        return api.call(scope, contexts.get().answerMemory(memory), options);
    }
}
