package dev.lamina.query.rows;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.resource.Limits;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTableTest {
    private final List<String> notices = new ArrayList<>();

    private List<String> firstCells(String file, String... switchedOn) {
        FileOptions options = FileOptions.of(
                name -> List.of(switchedOn).contains(name) ? List.of("true") : List.of(), (name, value) -> name);
        TextDecoder text = new TextDecoder(() -> new ByteArrayInputStream(file.getBytes(UTF_8)), options, notices::add);
        List<String> cells = new ArrayList<>();
        CsvTable.withoutSchema(text, options, Limits.DEFAULT, notices::add)
                .read((row, line) -> cells.add(row.getFirst()));
        return cells;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "n,v\na,5\nb,7\nTotal,12\n\n",
                "n,v\na,0.1\nb,0.2\nGrand total:,0.30000000000000004",
                "n;v\na;1.000,50 €\nb;2,25 €\nSumme;1.002,75 €\n",
                "n,t,v,mean\na,x,5,1\nb,y,7,2\nTOTAL,,12,1.5\n",
                "k,n,v\na,x,5\nb,y,7\n,Total,12\n",
                "n,v\na,x\nb,y\nTotal,\n",
                "```\nn,v\na,5\nb,7\nTotal,12\n```\n"
            })
    void aClosingTotalIsSkippedWithANotice(String file) {
        assertThat(firstCells(file)).containsExactly("a", "b");
        assertThat(notices.getLast()).contains("is the total of the rows above it");
        assertThat(firstCells(file, "keep-total")).hasSize(3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "n,v\nShell,5\nBP,7\nTotal,9\n",
                "n,v,land\nShell,5,GB\nBP,7,GB\nTotal,12,FR\n",
                "n,v,w\nShell,5,3\nBP,7,3\nTotal,12,8\n",
                "n,rank\nShell,1\nBP,2\nTotal,3\n",
                "n,v\nShell,0\nBP,0\nTotal,0\n",
                "n,v\nShell,5\nBP,\nTotal,\n",
                "n\nShell\nBP\nTotal\n"
            })
    void aLastRowWithItsOwnFiguresIsKept(String file) {
        assertThat(firstCells(file)).containsExactly("Shell", "BP", "Total");
        assertThat(notices).singleElement().asString().contains("is kept");
    }

    @Test
    void aTotalBeforeOtherRowsIsKept() {
        assertThat(firstCells("n,v\na,5\nb,7\nTotal,12\nc,1\n")).containsExactly("a", "b", "Total", "c");
    }

    @Test
    void onlyAFenceOutsideQuotesIsSkipped() {
        assertThat(firstCells("```csv\nn,v\n\"a\n```\nb\",1\n\"```\"\n```\nIt's \"done\n"))
                .containsExactly("a\n```\nb", "```");
        assertThat(notices.getLast()).isEqualTo("Line 7 is a Markdown fence, and is skipped. So is the text after it.");
        assertThat(firstCells("n\na\n```\nb\n")).containsExactly("a", "```", "b");
    }

    @Test
    void rowsAfterTheClosingFenceAreRefused() {
        assertThatThrownBy(() -> firstCells("```\nn,v\na,1\n```\nb,2\n"))
                .hasMessageContaining("line 5: more data may follow");
    }
}
