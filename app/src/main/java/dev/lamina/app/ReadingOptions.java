package dev.lamina.app;

import dev.lamina.app.definition.UsageException;
import dev.lamina.error.InvalidValueException;
import dev.lamina.query.rows.FileOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** Declares the options that say how a data file is read. */
final class ReadingOptions {
    @CommandLine.Option(
            names = "--map",
            paramLabel = "COLUMN=FIELD",
            description = "Reads a column into this field; COLUMN= skips it. #3 is the third column. May be repeated.")
    List<String> columns = new ArrayList<>();

    @CommandLine.Option(
            names = "--null",
            paramLabel = "TEXT",
            description = "A mark for a missing value, such as #N/A. May be repeated.")
    List<String> nulls = new ArrayList<>();

    @CommandLine.Option(
            names = "--verbatim",
            description = "Keeps the spaces, line ends and leading apostrophes of cells as they are.")
    boolean verbatim;

    @CommandLine.Option(names = "--keep-total", description = "Reads a closing Total row like any other.")
    boolean keepTotal;

    @CommandLine.Option(
            names = "--header",
            paramLabel = "LINE",
            description = "The number of the line that names the columns.")
    @Nullable
    String header;

    @CommandLine.Option(names = "--encoding", paramLabel = "NAME", description = "The code page, such as windows-1250.")
    @Nullable
    String encoding;

    @CommandLine.Option(
            names = "--delimiter",
            paramLabel = "MARK",
            description = "comma, semicolon, tab or one character.")
    @Nullable
    String delimiter;

    @CommandLine.Option(
            names = "--decimal",
            paramLabel = "MARK",
            description = "point or comma, for a number such as 1,234.")
    @Nullable
    String decimal;

    @CommandLine.Option(
            names = "--dates",
            paramLabel = "ORDER",
            description = "dmy or mdy, for a date such as 03/04/2024.")
    @Nullable
    String dates;

    @CommandLine.Option(
            names = "--zone",
            paramLabel = "ZONE",
            description = "The zone of times that name none, such as UTC or Europe/Berlin.")
    @Nullable
    String zone;

    /** @param unknown what to do with columns that match no field, or null for the default */
    FileOptions fileOptions(@Nullable String unknown) {
        try {
            return FileOptions.of(
                    name -> switch (name) {
                        case "map" -> columns;
                        case "null" -> nulls;
                        case "verbatim" -> List.of(String.valueOf(verbatim));
                        case "keep-total" -> List.of(String.valueOf(keepTotal));
                        case "header" -> given(header);
                        case "encoding" -> given(encoding);
                        case "delimiter" -> given(delimiter);
                        case "decimal" -> given(decimal);
                        case "dates" -> given(dates);
                        case "zone" -> given(zone);
                        case "unknown" -> given(unknown);
                        default -> throw new IllegalArgumentException(name);
                    },
                    (name, value) -> "--" + name + " " + value);
        } catch (InvalidValueException wrong) {
            throw new UsageException("lamina: " + wrong.issue());
        }
    }

    private static List<String> given(@Nullable String value) {
        return value == null ? List.of() : List.of(value);
    }
}
