package dev.lamina.call;

import dev.lamina.Internal;

/** A {@link Blob} or an upload with its label, from one read. Those records are released, so they cannot hold it. */
@Internal
public record Labelled<T>(T value, BlobLabel label) {}
