package dev.lamina.app.support;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;

/** Another validator's verdict. It holds documents to formats, and refuses read-only fields in one that is sent. */
public record Networknt(com.networknt.schema.Schema schema) {
    private static final SchemaRegistry REGISTRY =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12);

    public static Networknt of(Value schema) {
        return new Networknt(REGISTRY.getSchema(schema.toString(), InputFormat.JSON));
    }

    /** The library carries the meta-schemas, so nothing is fetched. */
    public static Networknt metaSchemaOf(ObjectValue schema) {
        return new Networknt(
                REGISTRY.getSchema(SchemaLocation.of(schema.get("$schema").asString())));
    }

    public List<String> faults(Value document) {
        return schema
                .validate(
                        document.toString(),
                        InputFormat.JSON,
                        context -> context.executionConfig(
                                config -> config.formatAssertionsEnabled(true).readOnly(true)))
                .stream()
                .map(Object::toString)
                .toList();
    }
}
