package dev.lamina.app.definition;

import dev.lamina.error.StartException;
import dev.lamina.value.ObjectValue;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;

/** Appends each entry of the audit log to a file as one line of JSON. It is opened each time, so it can be rotated. */
record AuditFile(Path file) implements Consumer<ObjectValue> {
    /** @throws StartException unless the file can be written */
    AuditFile checked() {
        try {
            append("");
            return this;
        } catch (IOException failure) {
            throw new StartException("cannot write the audit log " + file.toAbsolutePath(), failure);
        }
    }

    @Override
    public void accept(ObjectValue entry) {
        try {
            append(entry + "\n");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void append(String text) throws IOException {
        Files.writeString(file, text, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
