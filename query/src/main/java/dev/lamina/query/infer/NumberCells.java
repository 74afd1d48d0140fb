package dev.lamina.query.infer;

import dev.lamina.error.InvalidValueException;
import dev.lamina.query.json.ExactNumbers;
import dev.lamina.query.rows.FileOptions;
import dev.lamina.query.rows.NumberParser;
import dev.lamina.value.Texts;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Decides whether all cells of a column are numbers that an import reads without loss. */
final class NumberCells {
    /** A plus sign or a leading zero would be lost, and {@code 12E3} is as likely a code as a number. */
    private static final Pattern SPELLING =
            Pattern.compile("(?!-0$)[-−]?(?!0[0-9])(?:[0-9.,'’ ]*[0-9](?:[eE][-+][0-9]+)?|[0-9][.,][0-9]+[eE][0-9]+)");

    private static final Pattern PHONE_OR_ADDRESS = Pattern.compile(".* .*|[0-9]+(?:\\.[0-9]+){3}");
    private static final Pattern LIKE_VERSION = Pattern.compile("[0-9]+\\.[1-9]0?");
    private static final int MAX_VERSIONS = 1_000;

    private final NumberParser parser;
    private final FileOptions fileOptions;
    private final char delimiter;
    private final Map<String, String> versions = new HashMap<>();
    private boolean hasNonNumber;
    private boolean hasFraction;
    private boolean usesPoint;
    private boolean usesComma;
    /** A cell such as {@code 1,234.50} shows what each mark means. */
    private boolean hasBothMarks;

    private boolean hasPhoneOrAddress;
    private @Nullable String ambiguous;
    private @Nullable String firstCellWithUnclearMark;

    NumberCells(FileOptions fileOptions, char delimiter) {
        this.parser = new NumberParser(fileOptions, delimiter);
        this.fileOptions = fileOptions;
        this.delimiter = delimiter;
    }

    void add(String cell) {
        if (hasNonNumber) {
            return;
        }
        String text = cell.replace('\u00a0', ' ').replace('\u202f', ' ');
        try {
            String number =
                    SPELLING.matcher(text).matches() ? parser.read(text, false).orElse(null) : null;
            if (number == null || !ExactNumbers.isExact(number) || isOtherVersion(text)) {
                hasNonNumber = true;
            } else {
                addMarks(text, number);
            }
        } catch (InvalidValueException hasTwoReadings) {
            ambiguous = ambiguous == null ? text : ambiguous;
        }
    }

    /** The versions 1.1 and 1.10 would become the same number. */
    private boolean isOtherVersion(String text) {
        if (versions.size() == MAX_VERSIONS
                || text.indexOf('.') < 0
                || !LIKE_VERSION.matcher(text).matches()) {
            return false;
        }
        return !versions.computeIfAbsent(text.substring(0, text.indexOf('.') + 2), first -> text)
                .equals(text);
    }

    private void addMarks(String text, String number) {
        int decimalAt = number.indexOf('.') < 0 ? -1 : Math.max(text.lastIndexOf('.'), text.lastIndexOf(','));
        char decimal = decimalAt < 0 ? '?' : text.charAt(decimalAt);
        String whole = decimalAt < 0 ? text : text.substring(0, decimalAt);
        boolean isGrouped = whole.chars().anyMatch(unit -> ".,'’ ".indexOf(unit) >= 0);
        hasFraction |= decimalAt >= 0 || text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
        usesPoint |= decimal == '.' || whole.indexOf(',') >= 0;
        usesComma |= decimal == ',' || whole.indexOf('.') >= 0;
        hasBothMarks |= isGrouped && decimalAt >= 0;
        hasPhoneOrAddress |= isGrouped && PHONE_OR_ADDRESS.matcher(text).matches();
        // Among commas, "1,5" may be a list of two numbers.
        if (firstCellWithUnclearMark == null
                && fileOptions.decimal().isEmpty()
                && (isGrouped || (decimal == ',' && delimiter == ','))) {
            firstCellWithUnclearMark = text;
        }
    }

    /** Returns {@code integer} or {@code number}, if every cell is one. */
    Optional<String> type() {
        return isPossible() && cellNeedingDecimalFlag().isEmpty()
                ? Optional.of(hasFraction ? "number" : "integer")
                : Optional.empty();
    }

    Optional<String> advice() {
        return cellNeedingDecimalFlag()
                .filter(any -> isPossible())
                .map(cell -> Texts.quote(cell) + " has several readings. For numbers, give "
                        + fileOptions.hint("decimal", "point") + " or " + fileOptions.hint("decimal", "comma") + ".");
    }

    private boolean isPossible() {
        return !hasNonNumber && !(usesPoint && usesComma) && (hasBothMarks || !hasPhoneOrAddress);
    }

    private Optional<String> cellNeedingDecimalFlag() {
        return Optional.ofNullable(ambiguous != null || hasBothMarks ? ambiguous : firstCellWithUnclearMark);
    }
}
