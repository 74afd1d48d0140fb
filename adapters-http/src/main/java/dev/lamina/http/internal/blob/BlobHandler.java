package dev.lamina.http.internal.blob;

import dev.lamina.BlobEndpoint;
import dev.lamina.call.Answer;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobWithUploadInfo;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.http.internal.message.ContentDisposition;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.MediaType;
import dev.lamina.http.internal.message.QueryParameters;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.Replies;
import dev.lamina.http.internal.route.Route;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads, replaces and deletes an item's blob. */
public record BlobHandler(Request request, Route.Blob route) {
    private static final Pattern RANGE = Pattern.compile("(?i)bytes=(\\d{0,18})-(\\d{0,18})");
    /** A browser can show these types without running scripts. All other types are sent as downloads. */
    private static final Pattern INERT =
            Pattern.compile("image/(png|jpeg|gif|webp|avif)|(audio|video)/[\\w.-]+|text/plain(;.*)?");

    private static final int TRIES = 5;

    public Reply answer() {
        if (route.upload().isPresent() || request.method().equals("POST")) {
            return new TusHandler(request, route).answer();
        }
        BlobEndpoint blob = route.endpoint()
                .blob(
                        route.id(),
                        QueryParameters.ofItem(request.target())
                                .preconditions(request.headers().preconditions()));
        return switch (request.method()) {
            case "PUT" -> put(blob);
            case "DELETE" -> {
                blob.delete();
                yield Reply.empty(204);
            }
            default -> get(blob);
        };
    }

    static String type(String header) {
        MediaType type = MediaType.parse(header.isBlank() ? "application/octet-stream" : header);
        return type.name()
                + Optional.ofNullable(type.parameters().get("charset"))
                        .map(charset -> "; charset=" + charset.toLowerCase(Locale.ROOT))
                        .orElse("");
    }

    private Reply put(BlobEndpoint blob) {
        RequestHeaders headers = request.headers();
        if (headers.find("Content-Range").isPresent()) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, "A PUT takes the whole blob; upload parts by tus");
        }
        InputStream body = request.body().stream();
        Answer item;
        if (headers.contentType().name().equals("multipart/form-data")) {
            MultipartFileStream part = new MultipartFileStream(
                    body, Payload.boundary(headers.contentType().parameters()));
            item = named(blob, part.name()).put(part, type(part.type()), OptionalLong.empty());
        } else {
            item = named(blob, headers.find("Content-Disposition").flatMap(ContentDisposition::fileName))
                    .put(
                            body,
                            type(headers.find("Content-Type").orElse("")),
                            headers.find("Content-Encoding").isPresent()
                                    ? OptionalLong.empty()
                                    : headers.count("Content-Length"));
        }
        // The answer's tag is the item's and not the blob's, so it must not be sent as the ETag of this path.
        return Replies.asPreferred(
                request,
                Reply.of(
                                item.outcome() == Answer.Outcome.CREATED ? 201 : 200,
                                Replies.tagged(List.of(item)).elements().getFirst())
                        .with("Content-Location", route.items().pathOf(item.id())));
    }

    private static BlobEndpoint named(BlobEndpoint blob, Optional<String> fileName) {
        return fileName.map(blob::named).orElse(blob);
    }

    private Reply get(BlobEndpoint endpoint) {
        for (int tries = 0; tries < TRIES; tries++) {
            BlobWithUploadInfo<Blob> blob = endpoint.readLabelled();
            Optional<Reply> reply = show(blob.value(), blob.label().name());
            if (reply.isPresent()) {
                return reply.get();
            }
        }
        throw new LaminaException(Failure.UNAVAILABLE, "The blob store does not have this item's blob");
    }

    /** Returns nothing if the blob was replaced before its bytes could be opened. */
    private Optional<Reply> show(Blob blob, Optional<String> fileName) {
        Matcher range = RANGE.matcher(request.headers().find("Range").orElse(""));
        boolean isPart = !blob.notModified()
                && request.method().equals("GET")
                && range.matches()
                && isValid(range)
                && request.headers()
                        .find("If-Range")
                        .map(tag -> tag.equals('"' + blob.sha256() + '"'))
                        .orElse(true);
        boolean isSuffix = isPart && range.group(1).isEmpty();
        long first = !isPart
                ? 0
                : isSuffix ? Math.max(0, blob.size() - Long.parseLong(range.group(2))) : Long.parseLong(range.group(1));
        long end = isPart && !isSuffix && !range.group(2).isEmpty()
                ? Math.min(blob.size(), Long.parseLong(range.group(2)) + 1)
                : blob.size();
        if (isPart && first >= end) {
            return Optional.of(ErrorReplies.reply(new LaminaException(
                            Failure.RANGE_NOT_SATISFIABLE, "The blob has " + blob.size() + " bytes"))
                    .with("Content-Range", "bytes */" + blob.size()));
        }
        boolean sends = !blob.notModified() && request.method().equals("GET");
        return (sends ? blob.content().apply(first) : Optional.of(InputStream.nullInputStream())).map(bytes -> {
            Reply reply = Reply.bytes(
                            blob.notModified() ? 304 : isPart ? 206 : 200,
                            blob.type(),
                            out -> copy(bytes, out, sends ? end - first : 0))
                    .with("ETag", '"' + blob.sha256() + '"')
                    .with("Accept-Ranges", "bytes")
                    .with(
                            "Content-Disposition",
                            ContentDisposition.of(
                                    INERT.matcher(blob.type()).matches() ? "inline" : "attachment", fileName))
                    .with("Content-Security-Policy", "sandbox; default-src 'none'")
                    .with("X-Content-Type-Options", "nosniff");
            reply = Replies.dated(
                    blob.notModified() ? reply : reply.with("Content-Length", end - first), blob.updated());
            return isPart ? reply.with("Content-Range", "bytes " + first + "-" + (end - 1) + "/" + blob.size()) : reply;
        });
    }

    /** An invalid range, or a request for several ranges, gets the whole blob. */
    private static boolean isValid(Matcher range) {
        return range.group(1).isEmpty()
                ? !range.group(2).isEmpty()
                : range.group(2).isEmpty() || Long.parseLong(range.group(1)) <= Long.parseLong(range.group(2));
    }

    private static void copy(InputStream bytes, OutputStream out, long length) throws IOException {
        try (bytes) {
            byte[] buffer = new byte[1 << 16];
            for (long left = length; left > 0; ) {
                int read = read(bytes, buffer, (int) Math.min(left, buffer.length));
                out.write(buffer, 0, read);
                left -= read;
            }
        }
    }

    /** A failure to read is reported as the store's, whereas a failure to write is the client's. */
    private static int read(InputStream bytes, byte[] buffer, int most) {
        try {
            int read = bytes.read(buffer, 0, most);
            if (read < 0) {
                throw new IOException("the stored blob is shorter than the size in its item");
            }
            return read;
        } catch (IOException failure) {
            throw new LaminaException(Failure.UNAVAILABLE, "The blob store is not available", failure);
        }
    }
}
