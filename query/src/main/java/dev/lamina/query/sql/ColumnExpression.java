package dev.lamina.query.sql;

import dev.lamina.value.Kind;

/** Builds the SQL expressions for a scalar that has its own column and is never null. */
record ColumnExpression(String column, Kind kind, ValueExpression absent) implements ValueExpression {
    @Override
    public ValueExpression member(String key) {
        return absent;
    }

    @Override
    public String present() {
        return "TRUE";
    }

    @Override
    public String is(Kind wanted) {
        return wanted == kind ? "TRUE" : "FALSE";
    }

    @Override
    public String scalar(Kind wanted) {
        return wanted == kind ? column : absent.scalar(wanted);
    }

    @Override
    public String json() {
        return absent.json();
    }

    @Override
    public Elements elements(String alias, boolean orItself) {
        return absent.elements(alias, false);
    }
}
