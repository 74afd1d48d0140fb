package dev.lamina.app;

import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A base for tests that must give the same answers on every store. */
@ParameterizedClass
@EnumSource(Store.class)
abstract class OnEachStore extends Served {
    @Parameter
    Store store;

    @Override
    Store store() {
        return store;
    }
}
