package dev.lamina.app;

import static java.util.Objects.requireNonNull;

import dev.lamina.app.definition.TextFile;
import dev.lamina.error.StartException;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import dev.lamina.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Consumer;

/** Puts the files of a definition into a backup as they are written, with their variables unresolved, and takes them out again. */
final class DefinitionFiles {
    private DefinitionFiles() {}

    /** @param files the definition, and then the files that it refers to */
    static ObjectValue read(List<Path> files) {
        Path folder = folderOf(files.getFirst());
        ObjectValue.Builder texts = ObjectValue.builder();
        files.forEach(file -> texts.put(
                folder.relativize(file.toAbsolutePath().normalize()).toString(), Value.of(TextFile.read(file))));
        return texts.build();
    }

    /** Writes no file outside the definition's folder, and replaces none. */
    static void write(ObjectValue texts, Path definition, Consumer<String> say) {
        Path folder = folderOf(definition);
        List<String> names = List.copyOf(texts.members().keySet());
        for (String name : names) {
            Path file = name.equals(names.getFirst())
                    ? definition.toAbsolutePath().normalize()
                    : folder.resolve(name).normalize();
            if (!file.startsWith(folder) || Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                say.accept(Texts.quote(name)
                        + " is not written from the archive, since it exists or lies outside the definition's folder.");
                continue;
            }
            try {
                Files.createDirectories(folderOf(file));
                Files.writeString(file, texts.get(name).asString(), StandardOpenOption.CREATE_NEW);
            } catch (IOException failure) {
                throw new StartException("cannot write " + file, failure);
            }
            say.accept("Wrote " + file + " from the archive.");
        }
    }

    private static Path folderOf(Path file) {
        return requireNonNull(file.toAbsolutePath().normalize().getParent());
    }
}
