package dev.lamina.sql.sqlite;

import dev.lamina.query.sql.SqliteTimes;
import dev.lamina.value.NullValue;
import dev.lamina.value.Value;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import org.sqlite.core.Codes;

/** Implements the SQL function of {@link SqliteTimes} for one connection. */
final class SqliteTimeFunction extends org.sqlite.Function {
    @Override
    protected void xFunc() throws SQLException {
        Value stored = switch (value_type(0)) {
            case Codes.SQLITE_INTEGER -> Value.of(value_long(0));
            case Codes.SQLITE_FLOAT -> Double.isFinite(value_double(0)) ? Value.of(value_double(0)) : NullValue.NULL;
            case Codes.SQLITE_TEXT -> Value.of(value_text(0));
            default -> NullValue.NULL;
        };
        Optional<String> text = SqliteTimes.text(stored, Objects.requireNonNullElse(value_text(1), ""), value_int(2));
        if (text.isPresent()) {
            result(text.get());
        } else {
            result();
        }
    }
}
