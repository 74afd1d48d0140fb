package dev.lamina.app.support;

import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A base for tests that must give the same answers on every store. */
@ParameterizedClass
@EnumSource(Store.class)
public abstract class OnEachStore extends Served {
    @Parameter
    public Store store;

    @Override
    public Store store() {
        return store;
    }
}
