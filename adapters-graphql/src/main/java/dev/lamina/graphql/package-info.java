/** Serves GraphQL by calling an API's use cases. */
@NullMarked
package dev.lamina.graphql;

import org.jspecify.annotations.NullMarked;
