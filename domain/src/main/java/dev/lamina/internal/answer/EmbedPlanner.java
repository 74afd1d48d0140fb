package dev.lamina.internal.answer;

import dev.lamina.internal.Lists;
import dev.lamina.internal.call.Call;
import dev.lamina.internal.graph.Relation;
import dev.lamina.internal.graph.ResourceNode;
import dev.lamina.internal.plan.CheckedSelection;
import dev.lamina.internal.plan.Projection;
import dev.lamina.internal.relation.Relations;
import dev.lamina.internal.store.ResourceStore;
import dev.lamina.model.Embeds;
import dev.lamina.model.FieldPath;
import dev.lamina.model.FieldSelection;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.shape.Forms;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.value.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Describes the embeds of a projection so that a store can load them in the statement of the list. Their finds then pass
 * through no middleware, so this writes the access rules, soft delete and expiry into each filter.
 */
final class EmbedPlanner {
    private static final int MAX_EMBEDS = 16;

    /** Stands for any larger number of items, so that products of counts do not overflow. */
    private static final long MANY = Integer.MAX_VALUE;

    /** @param mode the mode in which the items were found */
    private record Holder(int index, ResourceNode node, Mode mode) {}

    private final Call call;
    private final Storage storage;
    private final List<Embeds.Embed> embeds = new ArrayList<>();
    private final List<CheckedSelection> selections = new ArrayList<>();

    EmbedPlanner(Call call) {
        this.call = call;
        this.storage = call.stores().store(call.node()).storage();
    }

    /** @return false if some embed needs a find of its own. The store then loads none of them */
    boolean plan(Projection projection) {
        return storage.loadsEmbeds()
                && canShareStatement(call.node())
                && projection.embedded().stream().allMatch(this::canShareStatement)
                && tryAddEmbedsOf(
                        projection.selected(),
                        new Holder(Embeds.PAGE, call.node(), call.context().mode()),
                        List.of());
    }

    /** Returns the request for the embeds of a page with so many items. */
    Embeds embedsOf(long shown) {

        long[] most = new long[embeds.size()];
        for (int i = 0; i < most.length; i++) {
            Embeds.Embed embed = embeds.get(i);
            boolean isOfPage = embed.holder() == Embeds.PAGE;
            ResourceNode holder = isOfPage
                    ? call.node()
                    : call.graph().node(embeds.get(embed.holder()).resource());
            long each = holder.shape().scalarKind(embed.local()).isEmpty()
                    ? MANY
                    : Math.min(MANY, embed.query().limit().orElse(1));
            most[i] = Math.min(MANY, each * (isOfPage ? shown : most[embed.holder()]));
        }
        return new Embeds(shown, embeds, LongStream.of(most).sum());
    }

    List<Embeds.Embed> embeds() {
        return embeds;
    }

    /** Returns the selection that asked for each embed. */
    List<CheckedSelection> selections() {
        return selections;
    }

    private boolean canShareStatement(ResourceNode node) {
        ResourceStore store = call.stores().store(node);
        return store.storage().equals(storage)
                && !store.hasUserMiddleware()
                && node.layout().table().isEmpty();
    }

    /** @param path leads from the holder's document to the selected value */
    private boolean tryAddEmbedsOf(CheckedSelection selected, Holder holder, List<String> path) {
        return switch (selected) {
            case CheckedSelection.Whole ignored -> true;
            case CheckedSelection.Tag ignored -> true;
            case CheckedSelection.Handled handled -> tryAddEmbedsOf(handled.inner(), holder, path);
            case CheckedSelection.Members members -> tryAddMembers(members, holder, path);
            case CheckedSelection.Nested nested ->
                Stream.of(nested.object(), nested.elements(), nested.reference())
                        .filter(Objects::nonNull)
                        .allMatch(inner -> tryAddEmbedsOf(inner, holder, path));
            case CheckedSelection.Referenced reference -> tryAddReference(reference, holder, path);
            case CheckedSelection.Children children -> tryAddChildren(children, holder);
            case CheckedSelection.Counted ignored -> false;
        };
    }

    private boolean tryAddMembers(CheckedSelection.Members members, Holder holder, List<String> path) {
        Shape values = members.shape().values();
        Function<Shape, CheckedSelection> rest = members.rest();
        // The path to the members of a dict has a key that no field has, so that no embed in them is accepted.
        return (rest == null
                        || values == null
                        || tryAddEmbedsOf(rest.apply(values), holder, Lists.plus(path, FieldSelection.EVERY)))
                && members.entries().values().stream()
                        .allMatch(entry -> tryAddEmbedsOf(entry.selected(), holder, Lists.plus(path, entry.name())));
    }

    private boolean tryAddReference(CheckedSelection.Referenced reference, Holder holder, List<String> path) {
        ResourceNode target = reference.target();
        return (target.parent() == null || !call.stores().mayHide(target.parent()))
                && tryAdd(
                        reference,
                        new Embeds.Embed(
                                holder.index(),
                                Filter.all(),
                                new FieldPath(path),
                                target.path(),
                                reference.key(),
                                Query.where(Filter.all())),
                        holder,
                        Mode.READ)
                && tryAddEmbedsOf(reference.selected(), new Holder(embeds.size() - 1, target, Mode.READ), List.of());
    }

    /** A list may show a parent that the caller may not read by id, and its children must then not be embedded. */
    private boolean tryAddChildren(CheckedSelection.Children children, Holder holder) {
        Relation relation = children.relation();
        ResourceNode source = relation.source();
        Caller caller = call.context().caller();
        ResourceStore parents = call.stores().store(holder.node());
        boolean checksParents =
                relation.isSubResource() && !parents.readableBy(caller).equals(parents.allowed(caller, holder.mode()));
        Query query = relation.isSubResource()
                ? children.query()
                : children.query().and(call.stores().relations().underReadableAncestors(caller, source));
        return query.relatedKeys().isEmpty()
                && tryAdd(
                        children,
                        new Embeds.Embed(
                                holder.index(),
                                checksParents ? parents.readableBy(caller) : Filter.all(),
                                relation.key(),
                                source.path(),
                                relation.reference(),
                                query),
                        holder,
                        Mode.LIST)
                && tryAddEmbedsOf(children.selected(), new Holder(embeds.size() - 1, source, Mode.LIST), List.of());
    }

    /** Adds an embed with the rules of its resource, if the store can run it. */
    private boolean tryAdd(CheckedSelection selected, Embeds.Embed embed, Holder holder, Mode mode) {
        ResourceNode node = call.graph().node(embed.resource());
        Optional<Kind> kind = node.shape().scalarKind(embed.remote());
        if (embeds.size() == MAX_EMBEDS
                || holder.node().fieldConditions() != null
                || kind.isEmpty()
                || !kind.equals(keyKind(holder.node().shape(), embed.local()))) {
            return false;
        }
        Context context = call.context().related(mode);
        ResourceStore store = call.stores().store(node);
        Relations relations = call.stores().relations();
        Optional<Filter> holders = relations.forStore(context, holder.node(), embed.holders());
        Optional<Filter> visible = relations.forStore(
                context,
                node,
                Filter.allOf(
                        List.of(embed.query().filter(), store.allowed(context.caller(), mode), store.liveItems())));
        if (holders.isEmpty() || visible.isEmpty()) {
            return false;
        }
        embeds.add(new Embeds.Embed(
                embed.holder(),
                holders.get(),
                embed.local(),
                embed.resource(),
                embed.remote(),
                embed.query().filter(visible.get())));
        selections.add(selected);
        return true;
    }

    /** Returns the kind of the stored keys at a path, if the path leads through declared fields that each have one structure. */
    private static Optional<Kind> keyKind(Shape root, FieldPath path) {
        Shape shape = root;
        for (String key : path.keys()) {
            Shape field = shape.isOnly(Kind.OBJECT) ? shape.fields().get(key) : null;
            if (field == null || field.computation() != null) {
                return Optional.empty();
            }
            shape = field.isOnly(Kind.LIST) ? Forms.orAny(field.items()) : field;
        }
        return shape.scalarKind();
    }
}
