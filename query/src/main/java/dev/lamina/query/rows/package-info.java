/** Reads and writes files of rows in CSV, TSV, JSON and NDJSON, as people and spreadsheets save them. */
@Internal
@NullMarked
package dev.lamina.query.rows;

import dev.lamina.Internal;
import org.jspecify.annotations.NullMarked;
