package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RelationImportTest {
    private static final int ROWS = 1_500;

    @TempDir
    Path folder;

    @Test
    void aReferenceToAMuchLaterRowMustMatchItsFilterToo() throws IOException {
        Path definition = Files.writeString(folder.resolve("api.yaml"), """
        resources:
          tasks:
            fields: {id: integer, org: string, after: {type: reference, to: tasks, where: '{org: $item.org}'}}
        """);
        String url = "sqlite:" + folder.resolve("a.db");

        Program.Output refused =
                Program.run(1, "import", definition.toString(), "tasks", rows("other"), "--storage", url);
        Program.run(0, "import", definition.toString(), "tasks", rows("red"), "--storage", url);

        assertThat(refused.toString()).contains("tasks.csv:2", "after: must refer to an item of tasks");
    }

    /** Writes a file whose first row refers to its last. */
    private String rows(String orgOfLast) throws IOException {
        String between = IntStream.range(1, ROWS).mapToObj(id -> id + ",red,\n").collect(Collectors.joining());
        return Files.writeString(
                        folder.resolve("tasks.csv"),
                        "id,org,after\n0,red," + ROWS + "\n" + between + ROWS + "," + orgOfLast + ",\n")
                .toString();
    }
}
