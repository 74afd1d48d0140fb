package dev.lamina.query.mongo;

import static dev.lamina.query.mongo.OperandConverter.op;

import dev.lamina.model.Aggregation;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.model.SortKey;
import dev.lamina.shape.Shape;
import dev.lamina.storage.Index;
import dev.lamina.storage.Layout;
import dev.lamina.value.Kind;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.List;

/**
 * Builds the filters, sorts and pipelines of the commands on one collection. ObjectIds are written as {@code {$oid}},
 * and decimals as {@code {$numberDecimal}}.
 */
public final class MongoQueries {
    /** Names the member that holds the document in each result of {@link #perGroup}. */
    public static final String ITEM = "item";

    private final String collection;
    private final Layout layout;
    private final CollectionOrigin origin;
    private final FilterTranslator selectors;

    public MongoQueries(String collection, Layout layout, CollectionOrigin origin) {
        this.collection = collection;
        this.layout = layout;
        this.origin = origin;
        this.selectors = new FilterTranslator(layout.shape(), origin);
    }

    public ObjectValue selector(Filter filter) {
        return selectors.of(filter);
    }

    /** Returns the filter and the position. Each branch of the $or is a range of one index, and the server merges them in order. */
    public ObjectValue selector(Query query) {
        return FilterTranslator.any(query.ranges().stream().map(selectors::of).toList());
    }

    /**
     * Returns the keys of a sort or an index. Like Lamina, MongoDB treats null and absent as equal and sorts them
     * first.
     */
    public static ObjectValue order(List<SortKey> keys) {
        ObjectValue.Builder order = ObjectValue.builder();
        keys.forEach(key -> order.put(MongoKeys.path(key.path()), Value.of(key.descending() ? -1 : 1)));
        return order.build();
    }

    /** Tells whether a key such as {@code 0} follows an array. With that index, MongoDB would refuse each document that has the field. */
    public static boolean isAmbiguous(Shape root, Index index) {
        for (SortKey sort : index.keys()) {
            Shape shape = root;
            for (String key : sort.path().keys()) {
                if (shape.allows(Kind.LIST) && MongoKeys.isNumeric(key)) {
                    return true;
                }
                shape = ExpressionTranslator.memberThrough(shape, key);
            }
        }
        return false;
    }

    /**
     * Returns the pipeline of a query with groups. The server folds the $unwind into the $lookup, so a group's items
     * need not fit in one document.
     */
    public List<ObjectValue> perGroup(Query query) {
        Query.Groups groups = query.groups().orElseThrow();
        String field = "$" + MongoKeys.path(groups.field());
        List<ObjectValue> window = new ArrayList<>(List.of(
                op("$match", op("$expr", op("$eq", List.of(field, "$$group")))),
                op("$match", selector(query.filter())),
                op("$sort", order(query.order()))));
        if (query.offset() > 0) {
            window.add(op("$skip", query.offset()));
        }
        query.limit().ifPresent(limit -> window.add(op("$limit", limit)));
        return List.of(
                op("$match", selector(Filter.in(groups.field(), groups.values()))),
                op("$group", op("_id", field)),
                op(
                        "$lookup",
                        ObjectValue.of("from", collection, "let", op("group", "$_id"), "pipeline", window, "as", ITEM)),
                op("$unwind", "$" + ITEM));
    }

    /** Returns the pipeline of an aggregation without steps. {@link AggregationPipeline} describes its results. */
    public List<ObjectValue> partialRows(Aggregation aggregation) {
        List<ObjectValue> stages = new ArrayList<>(List.of(op("$match", selector(aggregation.filter()))));
        stages.addAll(AggregationPipeline.of(aggregation, layout.shape(), origin));
        return stages;
    }

    /** Returns the documents that a unique index covers: those with a value, other than null, in each key. */
    public ObjectValue present(Index index) {
        ObjectValue.Builder covered = ObjectValue.builder();
        for (SortKey key : index.keys()) {
            covered.put(
                    MongoKeys.path(key.path()),
                    op(
                            "$type",
                            switch (layout.shape().scalarKind(key.path()).orElseThrow()) {
                                case BOOLEAN -> "bool";
                                case NUMBER -> "number";
                                case TIME -> "date";
                                case STRING, NULL, LIST, OBJECT -> List.of("string", "objectId");
                            }));
        }
        return covered.build();
    }
}
