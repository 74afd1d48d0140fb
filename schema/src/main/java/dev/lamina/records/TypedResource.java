package dev.lamina.records;

import dev.lamina.call.Options;
import dev.lamina.call.Patch;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.Value;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Reads and writes a resource's items as one Java type, either in this process or over HTTP. An id is a string, an
 * integer or a {@link Value}. A call that fails throws a {@link LaminaException}.
 */
public interface TypedResource<T> {
    Tagged<T> read(Object id);

    TaggedPage<T> list(Options options);

    /** Lists the items that refer to the item with this id, by the name of their reference's inverse. */
    default <R extends Record> TaggedPage<R> related(Object id, String inverse, Class<R> type, Options options) {
        throw new LaminaException(Failure.UNSUPPORTED, getClass().getName() + " cannot list related items");
    }

    /** Returns the rows of an aggregate, as records whose components have the names in {@link Options#by} and {@link Options#values}. */
    default <R extends Record> List<R> aggregate(Class<R> row, Options options) {
        throw new LaminaException(Failure.UNSUPPORTED, getClass().getName() + " cannot aggregate");
    }

    Tagged<T> create(T value);

    /** Creates or replaces. */
    Tagged<T> put(Object id, T value, Options options);

    Tagged<T> patch(Object id, Patch patch, Options options);

    void delete(Object id, Options options);

    /**
     * Applies the function to the item and stores the result, and retries if another write came between. Only the
     * top-level fields that changed are written, so fields that the type lacks are kept.
     */
    Tagged<T> update(Object id, UnaryOperator<T> change);

    /** Returns all matches. Each page is fetched, by its cursor, when the stream reaches it. */
    default Stream<Tagged<T>> stream(Options options) {
        Options later = options.skip(0).page(1).total(false);
        Iterator<Tagged<T>> items = new Iterator<>() {
            private Optional<Options> next = Optional.of(options);
            private Iterator<Tagged<T>> page = Collections.emptyIterator();

            @Override
            public boolean hasNext() {
                while (!page.hasNext() && next.isPresent()) {
                    TaggedPage<T> fetched = list(next.get());
                    page = fetched.items().iterator();
                    next = fetched.next().map(later::cursor);
                }
                return page.hasNext();
            }

            @Override
            public Tagged<T> next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return page.next();
            }
        };
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(items, Spliterator.ORDERED), false);
    }
}
