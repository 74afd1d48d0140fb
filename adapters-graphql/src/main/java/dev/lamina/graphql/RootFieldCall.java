package dev.lamina.graphql;

import static java.util.Objects.requireNonNull;

import dev.lamina.Endpoint;
import dev.lamina.call.Answer;
import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.model.FieldPath;
import dev.lamina.model.FieldSelection;
import dev.lamina.query.text.QueryPrinter;
import dev.lamina.resource.Limit;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import graphql.schema.DataFetchingEnvironment;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs one root field as one use case. Its selection becomes the option {@code fields}, so embeds load as they do in REST. */
final class RootFieldCall {
    /**
     * A GraphQL selection grows when it is translated, because the fields language names each field twice and quotes
     * it.
     */
    private static final int SELECTION_PER_LINE = 4;

    private final DataFetchingEnvironment field;
    private final RequestState run;
    private final Endpoint endpoint;
    private final List<FieldSelection> selections;

    RootFieldCall(DataFetchingEnvironment field, RootTypes.Address address, ObjectMapping form) {
        this.field = field;
        this.run = requireNonNull(field.<RequestState>getRoot());
        this.selections = form.selections(field.getSelectionSet().getImmediateFields());
        run.requireRoom();
        List<String> names = FieldPath.of(address.path()).keys();
        Endpoint reached = run.resource(names.getFirst());
        for (int i = 1; i < names.size(); i++) {
            reached = reached.under(argument(address.ancestors().get(i - 1)), names.get(i));
        }
        this.endpoint = reached;
    }

    /** Returns null when there is no such item. */
    @Nullable
    ObjectValue read() {
        try {
            ObjectValue item = shown(endpoint.read(argument("id"), selecting()));
            run.requireRoom();
            return item;
        } catch (LaminaException failure) {
            if (failure.failure() != Failure.NOT_FOUND) {
                throw failure;
            }
            return null;
        }
    }

    List<ObjectValue> list(Optional<String> alias) {
        Options options = windowed(selecting());
        List<ObjectValue> items =
                alias.map(name -> endpoint.list(name, options)).orElseGet(() -> endpoint.list(options)).items().stream()
                        .map(this::shown)
                        .toList();
        run.requireRoom();
        return items;
    }

    long total() {
        return endpoint.list(windowed(Options.options()).limit(0).total(true))
                .total()
                .orElseThrow();
    }

    List<ObjectValue> aggregate() {
        List<ObjectValue> rows = endpoint.aggregate(windowed(Options.options())).documents();
        run.count(rows.size());
        run.requireRoom();
        return rows;
    }

    ObjectValue create(InputTypes.Input input) {
        return shown(endpoint.create(document(input), selecting()));
    }

    ObjectValue replace(InputTypes.Input input) {
        return shown(endpoint.put(argument("id"), document(input), expecting(selecting())));
    }

    /** Replaces the top-level fields that the input names. Null removes a field that cannot hold null. */
    ObjectValue update(InputTypes.Input input) {
        List<Value> operations = new ArrayList<>();
        document(input)
                .members()
                .forEach((name, value) ->
                        operations.add(ObjectValue.of("op", "add", "path", Patch.pointer(name), "value", value)));
        input.fields().forEach((key, member) -> {
            if (argument("input") instanceof Map<?, ?> given
                    && given.containsKey(key)
                    && member.read(given.get(key)) == null) {
                // Removing an absent field would fail, so the field is added first.
                operations.add(ObjectValue.of("op", "add", "path", Patch.pointer(member.name()), "value", null));
                operations.add(ObjectValue.of("op", "remove", "path", Patch.pointer(member.name())));
            }
        });
        return shown(endpoint.patch(argument("id"), new Patch.Operations(operations), expecting(selecting())));
    }

    boolean delete() {
        endpoint.delete(argument("id"), expecting(Options.options()));
        return true;
    }

    private ObjectValue document(InputTypes.Input input) {
        if (input.read().apply(argument("input")) instanceof ObjectValue document) {
            return document;
        }
        throw LaminaException.invalidDocument(Issues.of("", "not an object"));
    }

    private Options selecting() {
        String text = QueryPrinter.fields(selections);
        if (text.length() > SELECTION_PER_LINE * run.limits().of(Limit.REQUEST_LINE_BYTES)) {
            throw LaminaException.invalidParameters(
                    Issues.of("fields", "the selection is " + run.limits().refusal(Limit.REQUEST_LINE_BYTES)));
        }
        return Options.options().fields(text);
    }

    private Options windowed(Options plain) {
        Options options = plain;
        for (Map.Entry<String, Object> given : field.getArguments().entrySet()) {
            if (given.getValue() instanceof String text
                    && text.length() > run.limits().of(Limit.REQUEST_LINE_BYTES)) {
                throw LaminaException.invalidParameters(
                        Issues.of(given.getKey(), run.limits().refusal(Limit.REQUEST_LINE_BYTES)));
            }
            options = switch (given.getValue()) {
                case String text when !text.isEmpty() -> withText(options, given.getKey(), text);
                case Integer count when given.getKey().equals("skip") -> options.skip(count);
                case Integer count when given.getKey().equals("page") -> options.page(count);
                case Integer count when given.getKey().equals("limit") -> options.limit(count);
                case null, default -> options;
            };
        }
        return options;
    }

    /** Any other argument holds the id of an ancestor. */
    private static Options withText(Options options, String argument, String text) {
        return switch (argument) {
            case "filter" -> options.filter(text);
            case "sort" -> options.sort(text);
            case "q" -> options.search(text);
            case "by" -> options.by(text);
            case "values" -> options.values(text);
            case "zone" -> options.zone(text);
            default -> options;
        };
    }

    /** A tag is also accepted in the quoted form of an ETag header. */
    private Options expecting(Options options) {
        return field.getArguments().get("tag") instanceof String tag
                ? options.ifMatch(tag.replaceFirst("^(?:W/)?\"(.*)\"$", "$1"))
                : options;
    }

    /**
     * A caller who may write an item but not read it gets only its id and its tag, under the aliases that they asked
     * for.
     */
    private ObjectValue shown(Answer answer) {
        run.count(ObjectMapping.count(answer.document(), selections));
        ObjectValue item = answer.document();
        for (FieldSelection selection : item.has("id") ? selections : List.<FieldSelection>of()) {
            if (selection.name().equals("id") || selection.name().equals(FieldPath.TAG.toString())) {
                item = item.with(selection.key(), selection.name().equals("id") ? answer.id() : answer.tag());
            }
        }
        return item;
    }

    private Object argument(String name) {
        return requireNonNull(field.getArguments().get(name));
    }
}
