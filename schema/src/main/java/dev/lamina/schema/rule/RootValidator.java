package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.shape.Change;
import dev.lamina.shape.Lineage;
import dev.lamina.shape.Purpose;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Validator;
import dev.lamina.value.ObjectValue;
import java.time.Instant;
import java.util.Set;

/** Validates whole documents with the rule of a resource's schema. */
public record RootValidator(Rule rule, Shape shape) implements Validator {
    public RootValidator(Rule rule) {
        this(rule, rule.shape().toBuilder().root().build());
    }

    @Override
    public ObjectValue validate(Change change, Issues issues) {
        Walk walk = Walk.of(change, shape(), issues);
        ObjectValue document = rule.check(change.sent(), change.stored(), walk) instanceof ObjectValue object
                ? object
                : ObjectValue.EMPTY;
        walk.finish(document);
        return document;
    }

    @Override
    public ObjectValue touch(ObjectValue document, Instant now) {
        Change change = new Change(document, document, ObjectValue.EMPTY, Lineage.NONE, now, false);
        return rule.body()
                .touch(document, Walk.of(change, shape(), new Issues()))
                .asObject();
    }

    @Override
    public ObjectValue describe(Purpose purpose, Set<String> supplied) {
        return new JsonSchemaWriter(purpose, supplied).rule(rule, true, false);
    }
}
