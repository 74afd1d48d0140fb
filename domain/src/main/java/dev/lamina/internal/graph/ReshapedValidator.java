package dev.lamina.internal.graph;

import dev.lamina.error.Issues;
import dev.lamina.shape.Conversion;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;

/** Gives a validator the shape that the graph has completed, in which a sub-resource's parent field is a reference. */
record ReshapedValidator(Validator validator, Shape shape) implements Validator {
    @Override
    public ObjectValue validate(WriteInput change, Issues issues) {
        return validator.validate(change, issues);
    }

    @Override
    public ObjectValue touch(ObjectValue document, Instant now) {
        return validator.touch(document, now);
    }

    @Override
    public ObjectValue describe(SchemaPurpose purpose, Set<String> supplied) {
        return validator.describe(purpose, supplied);
    }

    @Override
    public StoredForm form() {
        return validator.form();
    }

    @Override
    public ObjectValue convert(ObjectValue stored, Conversion conversion, Issues issues) {
        return validator.convert(stored, conversion, issues);
    }

    @Override
    public Validator concealing(StoredForm removed) {
        throw new UnsupportedOperationException("fields are concealed before the shape is completed");
    }
}
