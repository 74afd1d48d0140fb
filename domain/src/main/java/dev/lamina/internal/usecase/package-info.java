/** Contains one class for each use case. REST, GraphQL and Java callers all run these. */
@NullMarked
package dev.lamina.internal.usecase;

import org.jspecify.annotations.NullMarked;
