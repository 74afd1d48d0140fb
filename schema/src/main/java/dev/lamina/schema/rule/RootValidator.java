package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.shape.Conversion;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.SchemaPurpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.StoredForm;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;

/** Validates whole documents with the rule of a resource's schema. */
public record RootValidator(FieldRule rule, Shape shape) implements Validator {
    public RootValidator(FieldRule rule) {
        this(rule, rule.shape().toBuilder().root().build());
    }

    @Override
    public ObjectValue validate(WriteInput change, Issues issues) {
        ValidationContext validation = ValidationContext.of(change, shape(), issues);
        ObjectValue document = rule.check(change.sent(), change.stored(), validation) instanceof ObjectValue object
                ? object
                : ObjectValue.EMPTY;
        validation.finish(document);
        return document;
    }

    @Override
    public ObjectValue touch(ObjectValue document, Instant now) {
        WriteInput change = new WriteInput(document, document, ObjectValue.EMPTY, PatchOrigins.NONE, now, false);
        return rule.body()
                .touch(document, ValidationContext.of(change, shape(), new Issues()))
                .asObject();
    }

    @Override
    public ObjectValue describe(SchemaPurpose purpose, Set<String> supplied) {
        return new JsonSchemaWriter(purpose, supplied).rule(rule, true, false);
    }

    @Override
    public StoredForm form() {
        return StoredForms.of(rule);
    }

    @Override
    public ObjectValue convert(ObjectValue stored, Conversion conversion, Issues issues) {
        WriteInput change = new WriteInput(
                stored,
                null,
                ObjectValue.EMPTY,
                PatchOrigins.NONE,
                Instant.EPOCH,
                conversion.dryRun(),
                Set.of(WriteInput.Exemption.RESTORE));
        ValidationContext validation = ValidationContext.of(change, shape(), issues);
        ObjectValue document = new DocumentConverter(conversion, true)
                .convert(rule, stored, conversion.recorded(), validation)
                .asObject();
        validation.finish(document);
        return document;
    }

    @Override
    public Validator concealing(StoredForm removed) {
        return new RootValidator(ConcealedFields.add(rule, removed));
    }
}
