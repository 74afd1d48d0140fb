/** The query model as MongoDB documents, in Extended JSON and with no driver. */
@NullMarked
package dev.lamina.query.mongo;

import org.jspecify.annotations.NullMarked;
