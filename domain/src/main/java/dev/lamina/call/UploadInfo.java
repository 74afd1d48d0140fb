package dev.lamina.call;

import dev.lamina.Internal;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.Value;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Holds the file name and the upload metadata that are stored with a blob.
 *
 * @param name the file's name, without a folder or control characters, and cut to 255 characters
 * @param metadata the metadata that a resumable upload began with, which is returned unchanged
 */
@Internal
public record UploadInfo(Optional<String> name, Optional<String> metadata) {
    public static final UploadInfo NONE = new UploadInfo(Optional.empty(), Optional.empty());

    private static final int LONGEST_NAME = 255;

    /** The characters that reverse the direction of text could make {@code gnp.exe} look like {@code exe.png}. */
    private static final Pattern UNSAFE = Pattern.compile("[\\p{Cc}\\p{Cs}\\u202a-\\u202e\\u2066-\\u2069]");

    public UploadInfo {
        name = name.map(UploadInfo::fileName).filter(text -> !text.matches("\\.{0,2}"));
    }

    /** Reads the members that {@link #addTo} wrote. */
    public static UploadInfo in(ObjectValue stored) {
        Function<String, Optional<String>> text =
                key -> stored.find(key) instanceof StringValue found ? Optional.of(found.value()) : Optional.empty();
        return new UploadInfo(text.apply("name"), text.apply("metadata"));
    }

    public ObjectValue addTo(ObjectValue stored) {
        return ObjectValue.builder()
                .putAll(stored.members())
                .put("name", name.map(Value::of).orElse(null))
                .put("metadata", metadata.map(Value::of).orElse(null))
                .build();
    }

    private static String fileName(String given) {
        String name = UNSAFE.matcher(given.substring(Math.max(given.lastIndexOf('/'), given.lastIndexOf('\\')) + 1))
                .replaceAll("")
                .strip();
        return name.substring(
                0, name.offsetByCodePoints(0, Math.min(LONGEST_NAME, name.codePointCount(0, name.length()))));
    }
}
