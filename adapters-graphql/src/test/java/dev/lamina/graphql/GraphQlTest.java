package dev.lamina.graphql;

import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Api;
import dev.lamina.call.GraphQlRequest;
import dev.lamina.resource.Resource;
import dev.lamina.storage.AnswerMemory;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Runs operations without HTTP. The tests of the {@code /graphql} route are in the app module. */
class GraphQlTest {
    private final Api api = Api.builder()
            .storage("memory:")
            .resource(Resource.of(
                    "things",
                    object().field("id", integer())
                            .field("a-b", string())
                            .field("a_b", string())
                            .field("pin", string().hidden())))
            .open();

    @AfterEach
    void close() {
        api.close();
    }

    private String run(String query) {
        GraphQlRequest request = new GraphQlRequest(
                Caller.ANONYMOUS, query, Optional.empty(), ObjectValue.EMPTY, true, true, AnswerMemory.UNLIMITED);
        return GraphQl.of(api).apply(request).toString().replace('"', '\'');
    }

    @Test
    void aValidFieldNameIsKeptAlthoughAnEarlierFieldWouldBeRenamedToIt() {
        api.resource("things").create(ObjectValue.of("id", 1, "a-b", "dash", "a_b", "underscore"));

        assertThat(run("{things(id: 1) {a_b}}")).isEqualTo("{'data':{'things':{'a_b':'underscore'}}}");
    }

    @Test
    void aHiddenFieldCanBeWrittenButNotSelected() {
        assertThat(run("mutation {createThings(input: {id: 1, pin: \"secret\"}) {id}}"))
                .isEqualTo("{'data':{'createThings':{'id':1}}}");
        assertThat(run("{things(id: 1) {pin}}")).contains("FieldUndefined").doesNotContain("secret");
    }

    @Test
    void aMissingItemIsNullAndNoError() {
        assertThat(run("{things(id: 2) {id}}")).isEqualTo("{'data':{'things':null}}");
    }
}
