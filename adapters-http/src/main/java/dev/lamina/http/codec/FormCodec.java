package dev.lamina.http.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.value.Value;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Pattern;

/** Reads a URL-encoded HTML form. */
final class FormCodec implements Codec {
    @Override
    public List<String> mediaTypes() {
        return List.of("application/x-www-form-urlencoded");
    }

    @Override
    public boolean writes() {
        return false;
    }

    @Override
    public Value read(Payload payload) {
        String text = payload.text();
        // By default curl sends this content type, even for a JSON body.
        if (text.stripLeading().startsWith("{") || text.stripLeading().startsWith("[")) {
            throw new LaminaException(
                    Failure.UNSUPPORTED_MEDIA_TYPE, "This looks like JSON; Content-Type must then be application/json");
        }
        FormFields fields = new FormFields(payload);
        Pattern.compile("&").splitAsStream(text).filter(pair -> !pair.isEmpty()).forEach(pair -> {
            String[] halves = pair.split("=", 2);
            fields.add(decoded(halves[0]), halves.length == 1 ? "" : decoded(halves[1]));
        });
        return fields.object();
    }

    /** Decodes through Latin-1, because the JDK's decoder would silently replace bytes that are not UTF-8. */
    private static String decoded(String text) {
        Charset bytes = StandardCharsets.ISO_8859_1;
        try {
            return Payload.utf8(bytes.encode(URLDecoder.decode(new String(text.getBytes(UTF_8), bytes), bytes)));
        } catch (IllegalArgumentException wrong) {
            throw Payload.malformed("a % in a form must be written %25");
        }
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) {
        throw new UnsupportedOperationException("forms are only read");
    }
}
