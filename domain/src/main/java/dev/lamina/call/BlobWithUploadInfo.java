package dev.lamina.call;

import dev.lamina.Internal;

/**
 * Pairs a {@link Blob} or an upload with its label. Those records are part of a release, so they cannot get a new
 * component.
 */
@Internal
public record BlobWithUploadInfo<T>(T value, UploadInfo label) {}
