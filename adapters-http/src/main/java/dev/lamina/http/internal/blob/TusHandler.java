package dev.lamina.http.internal.blob;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.BlobEndpoint;
import dev.lamina.call.Blob;
import dev.lamina.call.BlobWithUploadInfo;
import dev.lamina.call.Options;
import dev.lamina.call.UploadInfo;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.internal.message.ErrorReplies;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.http.internal.message.RequestHeaders;
import dev.lamina.http.internal.route.Route;
import dev.lamina.http.internal.server.DateHeader;
import dev.lamina.value.Value;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.Stream;

/** Answers the requests of resumable uploads by tus 1.0, with its creation, expiration and termination extensions. */
public record TusHandler(Request request, Route.Blob route) {
    private static final String VERSION = "1.0.0";
    private static final String PART = "application/offset+octet-stream";

    private static final String METADATA = "Upload-Metadata";

    /** Tells whether a request uses the tus protocol. */
    public static boolean isTusRequest(Request request) {
        return request.headers().find("Tus-Resumable").isPresent();
    }

    /** Tus requires {@code X-HTTP-Method-Override}, for clients that cannot send a PATCH. The route checks the method. */
    public static Request withIntendedMethod(Request request, Route.Blob route) {
        return request.headers()
                .find(RequestHeaders.METHOD_OVERRIDE)
                .filter(method ->
                        isTusRequest(request) && (route.upload().isPresent() || method.matches("POST|OPTIONS")))
                .map(request::method)
                .orElse(request);
    }

    public static Reply offered(Reply options, Route.Blob route) {
        return options.with("Tus-Resumable", VERSION)
                .with("Tus-Version", VERSION)
                .with("Tus-Extension", "creation,expiration,termination")
                .with(
                        "Tus-Max-Size",
                        route.endpoint().definition().blob().orElseThrow().maxBytes());
    }

    Reply answer() {
        if (!request.headers().find("Tus-Resumable").equals(Optional.of(VERSION))) {
            return ErrorReplies.reply(new LaminaException(
                            Failure.PRECONDITION_FAILED,
                            "A resumable upload needs the header Tus-Resumable: " + VERSION
                                    + "; to send a whole blob, use PUT"))
                    .with("Tus-Version", VERSION);
        }
        return ErrorReplies.caught(this::perform).with("Tus-Resumable", VERSION).with("Cache-Control", "no-store");
    }

    private Reply perform() {
        BlobEndpoint blob = route.endpoint().blob(route.id(), Options.options());
        if (route.upload().isEmpty()) {
            Blob.Upload begun = blob.labelled(label())
                    .begin(
                            BlobHandler.type(metadata("filetype")
                                    .or(() -> metadata("type"))
                                    .orElse("")),
                            count("Upload-Length"));
            return at(201, begun).with("Location", route.items().pathOf(Value.of(route.id())) + "/blob/" + begun.key());
        }
        String key = route.upload().get();
        return switch (request.method()) {
            case "PATCH" -> {
                if (!request.headers().contentType().name().equals(PART)) {
                    throw new LaminaException(Failure.UNSUPPORTED_MEDIA_TYPE, "Content-Type must be " + PART);
                }
                yield at(204, blob.append(key, count("Upload-Offset"), request.body().stream()));
            }
            case "DELETE" -> {
                blob.cancel(key);
                yield Reply.empty(204);
            }
            default -> {
                BlobWithUploadInfo<Blob.Upload> known = blob.statusLabelled(key);
                Reply reply = at(200, known.value());
                yield known.label()
                        .metadata()
                        .map(metadata -> reply.with(METADATA, metadata))
                        .orElse(reply);
            }
        };
    }

    /** The metadata goes back into a header, so it is kept only if it is the printable ASCII that tus asks for. */
    private UploadInfo label() {
        return new UploadInfo(
                metadata("filename").or(() -> metadata("name")),
                request.headers().find(METADATA).filter(text -> text.matches("[ -~]++")));
    }

    private static Reply at(int status, Blob.Upload upload) {
        Reply reply = Reply.empty(status).with("Upload-Offset", upload.offset()).with("Upload-Length", upload.length());
        return upload.until()
                .map(until -> reply.with("Upload-Expires", DateHeader.FORMAT.format(until)))
                .orElse(reply);
    }

    private long count(String header) {
        return request.headers()
                .count(header)
                .orElseThrow(
                        () -> new LaminaException(Failure.MALFORMED_REQUEST, header + " must be a number of bytes"));
    }

    private Optional<String> metadata(String name) {
        try {
            return Stream.of(request.headers().find(METADATA).orElse("").split(",", -1))
                    .map(pair -> pair.strip().split(" ", 2))
                    .filter(pair -> pair.length == 2 && pair[0].equals(name))
                    .findFirst()
                    .map(pair -> new String(Base64.getDecoder().decode(pair[1]), UTF_8));
        } catch (IllegalArgumentException wrong) {
            throw new LaminaException(Failure.MALFORMED_REQUEST, "The values of Upload-Metadata must be Base64");
        }
    }
}
