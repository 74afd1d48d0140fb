package dev.lamina.bench;

import static dev.lamina.schema.Types.bool;
import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.number;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static dev.lamina.schema.Types.time;

import dev.lamina.error.Issues;
import dev.lamina.internal.definition.CompiledDefinition;
import dev.lamina.query.json.Json;
import dev.lamina.query.text.QueryParser;
import dev.lamina.resource.Limits;
import dev.lamina.resource.Resource;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Validator;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import java.io.ByteArrayOutputStream;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Measures each stage of a request that needs no store. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 3, time = 1)
public class Stages {
    private final QueryParser languages = new QueryParser();
    private final String filter = "{shelf: 7, price: {$gte: 1.5}, $or: [{active: true}, {owner: \"user7\"}]}";
    private final String fields = "*,maker{*},parts(limit:5,sort:\"-count\"){id,name}";
    private final String text =
            "{\"name\":\"Item 7\",\"shelf\":7,\"price\":7.5,\"owner\":\"user7\",\"until\":\"2030-01-01T00:00:00Z\"}";
    private final ObjectValue sent = Json.read(text).asObject();
    private final Validator validator = new CompiledDefinition(
                    List.of(Resource.of(
                            "items",
                            object().field("id", id())
                                    .field("name", string().required().maxLength(100))
                                    .field("shelf", integer().required())
                                    .field("price", number().minimum(0))
                                    .field("active", bool().defaultValue(true))
                                    .field("owner", string())
                                    .field("until", time()))),
                    Limits.DEFAULT,
                    false)
            .graph()
            .node("items")
            .validator();
    private final ObjectValue stored = valid();

    public Stages() {}

    @Benchmark
    public Object parseFilter() {
        return languages.filter(filter, 32);
    }

    @Benchmark
    public Object parseFields() {
        return languages.fields(fields, 32);
    }

    @Benchmark
    public Object parseBody() {
        return Json.read(text);
    }

    @Benchmark
    public Object validate() {
        return valid();
    }

    @Benchmark
    public Object projectAndEncode() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
        Json.write(Forms.visible(validator.shape(), stored), bytes, false);
        return bytes;
    }

    private ObjectValue valid() {
        return validator.validate(
                new WriteInput(sent, null, ObjectValue.EMPTY, PatchOrigins.NONE, Instant.EPOCH, false), new Issues());
    }
}
