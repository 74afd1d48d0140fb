package dev.lamina.app.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import dev.lamina.app.support.Response;
import dev.lamina.app.support.Served;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** Restores an archive of version 1, which every later release must read. The file is never written again. */
class ArchiveFormatTest extends Served {
    @Override
    public String newDatabase() {
        return "sqlite:" + folder.resolve("restored.db");
    }

    @Test
    void itsItemsBlobsAndFormAreRead() throws IOException {
        Path archive = folder.resolve("backup.gz");
        try (InputStream records = getClass().getResourceAsStream("/archive-1/backup.ndjson");
                OutputStream out = new GZIPOutputStream(Files.newOutputStream(archive))) {
            records.transferTo(out);
        }
        String yaml = """
            blobs: files:%s
            resources:
              notes:
                history: true
                blob: true
                schema: {allOf: [{fields: {id: string, at: time, rank: {type: integer, fill: 1}}}, {type: dict}]}
            """.formatted(folder.resolve("blobs"));
        load(yaml);
        String file = folder.resolve("api.yaml").toString();
        Program.run(0, "restore", file, archive.toString(), "--storage", newDatabase());
        assertThat(Program.run(0, "migrate", file, "--storage", newDatabase()).out())
                .contains("1 item checked, 0 changed");

        serve(yaml);
        Response note = http.get("/notes/a")
                .has("{'at':'2020-01-01T00:00:00.000Z','more':[1.5,null,true,'é']}")
                .has("ETag", "\"748f4bfca46564cb1970e85d\"");
        assertThat(note.text()).doesNotContain("pin");
        assertThat(http.get("/notes/a/blob").text()).isEqualTo("hello");
        http.get("/notes/a/_history", "fields=version").gives("[{'version':1},{'version':2}]");
    }
}
