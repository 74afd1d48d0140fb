package dev.lamina.query.sql;

import dev.lamina.value.Kind;

/** One place of a row's document, as SQL expressions. They bind nothing. A test may be NULL where it means false. */
interface Cell {
    /** A FROM item with a row for each element of an array, and that element. */
    record Elements(String from, Cell element) {}

    /** Absent unless this is an object with the key. */
    Cell member(String key);

    String present();

    /** An instant is a string here. */
    String is(Kind kind);

    /** The value as the database compares and indexes it; NULL unless it is of the kind. */
    String scalar(Kind kind);

    /** The value as JSON, for comparing it whole. */
    String json();

    /** @param orItself a value that is no array gives one row, in place of none */
    Elements elements(String alias, boolean orItself);
}
