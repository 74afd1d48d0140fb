package dev.lamina.records;

import dev.lamina.Endpoint;
import dev.lamina.call.Answer;
import dev.lamina.call.Options;
import dev.lamina.call.Page;
import dev.lamina.call.Patch;
import java.util.List;
import java.util.function.UnaryOperator;

/** Adapts an {@link Endpoint} to read and write records. */
final class TypedEndpoint<T> implements TypedResource<T> {
    private final Endpoint endpoint;
    private final Binding<T> binding;

    TypedEndpoint(Endpoint endpoint, Binding<T> binding) {
        this.endpoint = endpoint;
        this.binding = binding;
    }

    @Override
    public Tagged<T> read(Object id) {
        return typed(endpoint.read(id));
    }

    @Override
    public TaggedPage<T> list(Options options) {
        return typed(endpoint.list(options), binding);
    }

    @Override
    public <R extends Record> TaggedPage<R> related(Object id, String inverse, Class<R> type, Options options) {
        return typed(endpoint.related(id, inverse, options), Binding.of(type));
    }

    @Override
    public <R extends Record> List<R> aggregate(Class<R> row, Options options) {
        return endpoint.aggregate(options).documents().stream()
                .map(Binding.of(row)::read)
                .toList();
    }

    @Override
    public Tagged<T> create(T value) {
        return typed(endpoint.create(binding.write(value)));
    }

    @Override
    public Tagged<T> put(Object id, T value, Options options) {
        return typed(endpoint.put(id, binding.write(value), options));
    }

    @Override
    public Tagged<T> patch(Object id, Patch patch, Options options) {
        return typed(endpoint.patch(id, patch, options));
    }

    @Override
    public void delete(Object id, Options options) {
        endpoint.delete(id, options);
    }

    @Override
    public Tagged<T> update(Object id, UnaryOperator<T> change) {
        return OptimisticUpdate.run(this, binding::write, id, change);
    }

    private static <R> TaggedPage<R> typed(Page page, Binding<R> binding) {
        return new TaggedPage<>(
                page.items().stream().map(answer -> typed(answer, binding)).toList(), page.total(), page.next());
    }

    private Tagged<T> typed(Answer answer) {
        return typed(answer, binding);
    }

    private static <R> Tagged<R> typed(Answer answer, Binding<R> binding) {
        return new Tagged<>(answer.id(), answer.tag(), answer.document(), binding::read);
    }
}
