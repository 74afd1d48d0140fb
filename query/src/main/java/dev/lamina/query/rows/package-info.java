/** Files of rows: CSV, TSV, JSON and NDJSON, as people and spreadsheets save them. */
@NullMarked
package dev.lamina.query.rows;

import org.jspecify.annotations.NullMarked;
