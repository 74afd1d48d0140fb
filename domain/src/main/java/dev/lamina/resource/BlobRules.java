package dev.lamina.resource;

import java.util.List;
import java.util.Locale;

/**
 * Limits the size and the media types of a resource's blobs.
 *
 * @param types media types, or ranges such as {@code image/*}; empty for any. The type that the uploader declares is
 *     not verified
 */
public record BlobRules(long maxBytes, List<String> types) {
    public static final BlobRules DEFAULT = new BlobRules(2L << 30, List.of());

    public BlobRules {
        types = types.stream().map(type -> type.toLowerCase(Locale.ROOT)).toList();
        if (maxBytes < 1 || !types.stream().allMatch(type -> type.matches("[\\w.+-]+/([\\w.+-]+|\\*)"))) {
            throw new IllegalArgumentException(
                    "a blob's maxBytes must be at least 1, and its types like image/png or image/*");
        }
    }
}
