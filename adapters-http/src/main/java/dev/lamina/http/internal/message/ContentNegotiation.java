package dev.lamina.http.internal.message;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.Envelope;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.codec.Codec;
import dev.lamina.value.ListValue;
import dev.lamina.value.Value;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Chooses the format of a body by its Content-Type, and that of an answer by Accept. */
public final class ContentNegotiation {
    /**
     * Pairs a codec with one of its media types.
     *
     * @param hasByteOrderMark whether the answer starts with the mark by which Excel recognises UTF-8
     */
    public record Format(String type, Codec codec, boolean hasByteOrderMark) {
        public Format(String type, Codec codec) {
            this(type, codec, false);
        }
    }

    /** @param precision 2 for an exact media type, 1 for a wildcard subtype, and 0 for any type */
    private record Preference(double quality, int precision) {}

    private static final Preference NONE = new Preference(0, -1);
    private static final List<String> SPREADSHEET_TYPES = List.of("text/csv", "text/tab-separated-values");

    private final Map<String, Codec> readers = new LinkedHashMap<>();
    private final List<Format> writers = new ArrayList<>();
    private final Envelope envelope;
    private final Format json;

    public ContentNegotiation(HttpFeatures features) {
        this.envelope = features.envelope();
        for (Codec codec : features.codecs()) {
            for (String type : codec.mediaTypes()) {
                if (codec.reads()) {
                    readers.put(type, codec);
                }
                if (codec.writes()) {
                    writers.add(new Format(type, codec));
                }
            }
        }
        this.json = writers.getFirst();
    }

    /** @throws LaminaException unless a codec reads it */
    Codec reader(MediaType type, boolean ofPatch) {
        Codec codec = readers.get(ofPatch && MediaType.PATCHES.contains(type.name()) ? MediaType.JSON : type.name());
        if (codec == null || !(type.isUtf8() || codec.readsCharsets())) {
            Stream<String> known =
                    readers.values().stream().map(each -> each.mediaTypes().getFirst());
            throw new LaminaException(
                    Failure.UNSUPPORTED_MEDIA_TYPE,
                    "Content-Type must be one of "
                            + Stream.concat(ofPatch ? MediaType.PATCHES.stream() : Stream.empty(), known)
                                    .distinct()
                                    .collect(Collectors.joining(", "))
                            + "; text in UTF-8");
        }
        return codec;
    }

    public void requireAcceptable(RequestHeaders headers) {
        if (writer(headers.accepted()).isEmpty()) {
            throw new LaminaException(
                    Failure.NOT_ACCEPTABLE,
                    "Answers are "
                            + writers.stream()
                                    .map(format -> format.codec().mediaTypes().getFirst())
                                    .distinct()
                                    .collect(Collectors.joining(", ")));
        }
    }

    /**
     * Chooses the format with the highest quality, and among those the most exact match. The order of our codecs breaks
     * a tie.
     */
    private Optional<Format> writer(List<MediaType> ranges) {
        // A browser's address bar prefers XML to JSON, but its user does not.
        if (ranges.isEmpty()
                || (preference(ranges, "text/html").precision() == 2
                        && preference(ranges, json.type()).quality() > 0)) {
            return Optional.of(json);
        }
        Format best = null;
        Preference highest = new Preference(0, 2);
        for (Format format : writers) {
            Preference liking = preference(ranges, format.type());
            if (liking.quality() > highest.quality()
                    || (liking.quality() == highest.quality() && liking.precision() > highest.precision())) {
                best = format;
                highest = liking;
            }
        }
        boolean namesJson = Stream.of(MediaType.PROBLEM, MediaType.SCHEMA).anyMatch(type -> names(ranges, type));
        return Optional.ofNullable(best == null && namesJson ? json : best);
    }

    /** Tells whether Accept names exactly this type, with at least the quality of JSON. */
    public static boolean prefers(RequestHeaders headers, String type) {
        List<MediaType> ranges = headers.accepted();
        return names(ranges, type)
                && preference(ranges, type).quality()
                        >= preference(ranges, MediaType.JSON).quality();
    }

    private static boolean names(List<MediaType> ranges, String type) {
        Preference liking = preference(ranges, type);
        return liking.precision() == 2 && liking.quality() > 0;
    }

    private static Preference preference(List<MediaType> ranges, String type) {
        Preference closest = NONE;
        for (MediaType range : ranges) {
            String name = range.name();
            int precision = name.equals(type)
                    ? 2
                    : name.equals("*/*")
                            ? 0
                            : name.endsWith("/*") && type.regionMatches(0, name, 0, name.length() - 1) ? 1 : -1;
            closest = precision > closest.precision() ? new Preference(range.quality(), precision) : closest;
        }
        return closest;
    }

    /** A client asks for a byte-order mark as in {@code Accept: text/csv; bom=true}. */
    private static Format withMarkIfAsked(Format format, List<MediaType> ranges) {
        boolean isAsked = SPREADSHEET_TYPES.contains(format.type())
                && ranges.stream()
                        .anyMatch(range -> range.name().equals(format.type())
                                && range.quality() > 0
                                && "true".equalsIgnoreCase(range.parameters().get("bom")));
        return isAsked ? new Format(format.type(), format.codec(), true) : format;
    }

    /** Returns the reply in the format and the envelope that the client gets. */
    public Reply present(Reply reply, RequestHeaders headers) {
        if (reply.subject() instanceof Reply.Subject.Bytes) {
            return reply;
        }
        List<MediaType> ranges = reply.style().callback().isPresent() ? List.of() : headers.accepted();
        Format format = withMarkIfAsked(writer(ranges).orElse(json), ranges);
        Optional<Value> body = reply.body();
        if (reply.subject() instanceof Reply.Subject.Failed && names(ranges, MediaType.PROBLEM)) {
            format = new Format(MediaType.PROBLEM, json.codec());
            body = body.map(error -> ErrorReplies.problem(error.asObject()));
        } else if (reply.subject() instanceof Reply.Subject.Failed) {
            body = body.map(error -> envelope.error(error.asObject()));
        } else if (reply.subject() instanceof Reply.Subject.Listing listing
                && !format.codec().writesRows()) {
            body = body.map(items -> envelope.list((ListValue) items, listing.page(), listing.next()));
        }
        Reply shaped = new Reply(
                        reply.status(),
                        reply.headers(),
                        body,
                        reply.subject(),
                        reply.style().format(format))
                .varying("Accept");
        // Different formats of one item may share a tag only if it is weak.
        Value tag = format.equals(json) ? null : reply.headers().find("ETag");
        return tag == null ? shaped : shaped.with("ETag", "W/" + tag.asString());
    }
}
