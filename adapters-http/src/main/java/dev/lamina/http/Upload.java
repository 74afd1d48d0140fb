package dev.lamina.http;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.http.codec.Payload;
import dev.lamina.resource.Limit;
import dev.lamina.resource.Limits;
import io.helidon.http.RequestException;
import io.helidon.webserver.http.ServerRequest;
import java.io.IOException;
import java.io.InputStream;

/** The bytes of a request's body, read within the limits. */
final class Upload {

    private final ServerRequest request;
    private final Limits limits;
    private boolean brokenOff;

    Upload(ServerRequest request, Limits limits) {
        this.request = request;
        this.limits = limits;
    }

    /** Whether reading stopped part of the way, which leaves the connection of no further use. */
    boolean isBrokenOff() {
        return brokenOff;
    }

    byte[] bytes() {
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
                    : Payload.malformed("it is cut short, or wrongly chunked or compressed");
        }
        if (brokenOff) {
            throw Errors.bodyTooLarge(limits);
        }
        return bytes;
    }
}
