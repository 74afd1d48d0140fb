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
                "n,t,v\na,x,5\nb,y,9\nTotal,,14\n",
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
                "company,country,staff\nShell,NL,5\nBP,UK,9\nTotal,,",
                "n,v\nShell,x\nBP,y\nTotal,\n",
                "n\nShell\nBP\nTotal\n"
            })
    void aLastRowWithItsOwnFiguresIsKept(String file) {
        assertThat(firstCells(file)).containsExactly("Shell", "BP", "Total");
        assertThat(notices).singleElement().asString().contains("is kept", "--keep-total");
    }

    @Test
    void aTotalBeforeOtherRowsIsKept() {
        assertThat(firstCells("n,v\na,5\nb,7\nTotal,12\nc,1\n")).containsExactly("a", "b", "Total", "c");
        assertThat(notices).singleElement().asString().startsWith("Line 4 adds up rows above it, but is kept");
    }

    @Test
    void totalsAboveAFootnoteGetANotice() {
        assertThat(firstCells("id,name,n\n1,Ann,5\n2,Bob,6\nTotal,,11\n,,\nSource: x"))
                .hasSize(4);
        assertThat(notices.getLast()).startsWith("Line 4 adds up");
        assertThat(firstCells("n,v\na,5\nb,7\nSum,12\nc,3\nd,4\nSum,7\nSource: x"))
                .hasSize(7);
        assertThat(notices.getLast()).contains("has 2 such lines");
    }

    @Test
    void aLabelledRowAmongOthersThatAddsUpNothingGetsNoNotice() {
        assertThat(firstCells("n,v\na,5\nb,7\nTotal,9\nSum,\nc,1\n")).hasSize(5);
        assertThat(notices).isEmpty();
    }

    @Test
    void theUnderlineOfATitleOpensNoBlock() {
        assertThat(firstCells("Report\n~~~~~~\na,b,n\nx,y,1\n~~~~~~\nz,w\nq,r\n"))
                .containsExactly("x", "z", "q");
        assertThat(firstCells("Report\n```\na,b,n\nx,y,1\n```\nz,w\nq,r\n")).containsExactly("x", "z", "q");
    }

    @ParameterizedTest
    @ValueSource(strings = {"~~~", "```", "\n```", "```csv"})
    void rowsAboveAFenceAreKept(String fence) {
        assertThat(firstCells("a,b\n1,see\n" + fence + "\n2,x\n3,y\n4,z")).containsExactly("1", "2", "3", "4");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "```csv\na,b\nx,y\n```\nLet me know, if you need more.",
                "```\na\nx\n```\nHope this helps.",
                "Sure, here it is:\n```\na,b\nx,y\n```\n\nIt has 1,000 rows, under `a,b`! 🙂\n",
                "Here you are.\n\n```\na\nx\n```\n- a is the name\n"
            })
    void proseAroundABlockIsSkipped(String file) {
        assertThat(firstCells(file)).containsExactly("x");
        assertThat(notices.getLast()).contains("1 line of text after it");
    }

    @Test
    void theNoticeCountsTheLinesAfterABlock() {
        firstCells("```\na,b\nx,y\n```\n\nDone.\n\nBye\n");

        assertThat(notices.getLast()).endsWith("2 lines of text after it, from line 6 (\"Done.\") to line 8.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"z,w", "z,w,Acme Inc.", "z\nq"})
    void textThatMayBeRowsIsRefusedAfterABlock(String rest) {
        assertThatThrownBy(() -> firstCells("```\na,b,n\nx,y,1\n```\n" + rest))
                .hasMessageContaining("remove that fence if these are rows, or else the text after it");
    }

    @Test
    void ctrlZEndsAFileOnlyIfNoDataFollows() {
        assertThat(firstCells("a,b\n1,2\n\0323,4\n5,6\n")).containsExactly("1", "\0323", "5");
        String padding = "\032" + "\r\n".repeat(20_000);
        assertThat(firstCells("a,b\n1,2\n" + padding + "5,6\n")).containsExactly("1", "\032", "5");
        assertThat(firstCells("a,b\n1,2\n" + padding + "\032")).containsExactly("1");
    }

    @Test
    void onlyAFenceOutsideQuotesIsSkipped() {
        assertThat(firstCells("```csv\nn,v\n\"a\n```\nb\",1\n\"```\"\n```\nIt's \"done\n"))
                .containsExactly("a\n```\nb", "```");
        assertThat(notices.getLast())
                .isEqualTo(
                        "Line 7 is a Markdown fence, and is skipped. So is 1 line of text after it, line 8: \"It's \\\"done\".");
        assertThat(firstCells("n\na\n```\nb\n")).containsExactly("a", "```", "b");
    }

    @Test
    void rowsAfterTheClosingFenceAreRefused() {
        assertThatThrownBy(() -> firstCells("```\nn,v\na,1\n```\nb,2\n"))
                .hasMessageContaining("line 5: more data may follow");
    }
}
