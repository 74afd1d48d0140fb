package dev.lamina.mongo;

import static dev.lamina.call.Options.options;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mongodb.ConnectionString;
import com.mongodb.client.MongoClient;
import com.mongodb.client.MongoClients;
import com.mongodb.client.MongoCollection;
import dev.lamina.Api;
import dev.lamina.error.StartException;
import dev.lamina.resource.Resource;
import dev.lamina.schema.StringType;
import dev.lamina.testkit.databases.TestMongo;
import dev.lamina.value.ObjectValue;
import java.util.function.Function;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;

/** Another program writes its documents without words and keys. */
class ForeignSearchTest {
    @Test
    void aSearchReadsTheDocumentsAndKeysAreRefused() {
        String url = TestMongo.newDatabase();
        try (MongoClient client = MongoClients.create(url)) {
            MongoCollection<BsonDocument> collection = client.getDatabase(new ConnectionString(url).getDatabase())
                    .getCollection("dishes", BsonDocument.class);
            collection.insertOne(BsonDocument.parse("{_id: 'a', name: 'Crème'}"));
            Function<StringType, Api> open = name -> Api.builder()
                    .storage(url)
                    .resource(
                            Resource.of("dishes", object().field("id", string()).field("name", name)))
                    .open();
            try (Api api = open.apply(string().searchable())) {
                api.resource("dishes").create(ObjectValue.of("id", "b", "name", "Cream"));
                collection.insertOne(BsonDocument.parse("{_id: 'c', name: 'Tea'}"));
                assertThat(api.resource("dishes").list(options().search("cre")).documents())
                        .extracting(dish -> dish.get("id").asString())
                        .containsExactly("a", "b");
            }
            assertThat(collection.find())
                    .allSatisfy(stored -> assertThat(stored.keySet()).isSubsetOf("_id", "name", "_lamina"));
            assertThatThrownBy(() -> open.apply(string().ignoreCase()))
                    .isInstanceOf(StartException.class)
                    .hasMessageContaining("another program created its collection");
        }
    }
}
