package dev.lamina.http.codec;

import dev.lamina.value.Value;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads an HTML form in {@code multipart/form-data} whose parts are text. */
final class MultipartCodec implements Codec {
    private static final Pattern NAME =
            Pattern.compile("(?im)^content-disposition:.*?; *name=(?:\"([^\"]*)\"|([^;\\s]+))");

    @Override
    public List<String> mediaTypes() {
        return List.of("multipart/form-data");
    }

    @Override
    public boolean writes() {
        return false;
    }

    @Override
    public Value read(Payload payload) {
        String boundary = "\r\n--" + payload.boundary();
        String text = "\r\n" + payload.text();
        FormFields fields = new FormFields(payload);
        for (int at = text.indexOf(boundary); at < 0 || !text.startsWith("--", at + boundary.length()); ) {
            int end = at < 0 ? -1 : text.indexOf(boundary, at + boundary.length());
            String[] part = end < 0
                    ? new String[0]
                    : text.substring(at + boundary.length(), end).split("\r\n\r\n", 2);
            Matcher name = NAME.matcher(part.length < 2 ? "" : part[0]);
            if (!name.find()) {
                throw Payload.malformed("the form is cut short, or a part has no name");
            }
            fields.add(Objects.requireNonNullElse(name.group(1), name.group(2)), part[1]);
            at = end;
        }
        return fields.object();
    }

    @Override
    public void write(Value value, OutputStream out, Hints hints) {
        throw new UnsupportedOperationException("forms are only read");
    }
}
