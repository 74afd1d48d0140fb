package dev.lamina.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.query.json.Json;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import dev.lamina.value.Value;
import io.helidon.http.RequestException;
import io.helidon.webserver.http.ServerRequest;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Optional;

/** A request's body, read within the limits. */
final class Body implements Content {
    private static final String BYTE_ORDER_MARK = "\uFEFF";

    private final ServerRequest request;
    private final Limits limits;
    private boolean brokenOff;
    private boolean read;
    private Optional<Value> json = Optional.empty();

    Body(ServerRequest request, Limits limits) {
        this.request = request;
        this.limits = limits;
    }

    /** Whether reading stopped part of the way, which leaves the connection of no further use. */
    boolean isBrokenOff() {
        return brokenOff;
    }

    @Override
    public Optional<Value> find() {
        if (!read) {
            byte[] bytes = bytes();
            json = bytes.length == 0 ? json : Optional.of(parse(bytes));
            read = true;
        }
        return json;
    }

    private Value parse(byte[] bytes) {
        String text;
        try {
            text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException wrong) {
            throw malformed("not UTF-8");
        }
        return Json.read(text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text, limits.of(Limit.BODY_DEPTH));
    }

    static LaminaException malformed(String why) {
        return new LaminaException(Failure.MALFORMED_BODY, "Malformed body: " + why);
    }

    private byte[] bytes() {
        int most = limits.of(Limit.BODY_BYTES);
        if (request.headers().contentLength().orElse(0) > most) {
            throw Errors.bodyTooLarge(limits);
        }
        if (!request.content().hasEntity()) {
            return new byte[0];
        }
        brokenOff = true;
        byte[] bytes;
        try {
            InputStream stream = request.content().inputStream();
            bytes = stream.readNBytes(most + 1);
            if (bytes.length <= most) {
                stream.close();
                brokenOff = false;
            }
        } catch (LaminaException refusal) {
            throw refusal;
        } catch (IOException | RuntimeException failure) {
            boolean tooLarge =
                    failure instanceof RequestException early && early.status().code() == Failure.TOO_LARGE.status();
            throw tooLarge
                    ? Errors.bodyTooLarge(limits)
                    : malformed("it is cut short, or wrongly chunked or compressed");
        }
        if (brokenOff) {
            throw Errors.bodyTooLarge(limits);
        }
        return bytes;
    }
}
