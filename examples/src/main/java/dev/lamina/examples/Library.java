package dev.lamina.examples;

import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.integer;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.reference;
import static dev.lamina.schema.Types.string;

import dev.lamina.Api;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;
import dev.lamina.schema.ObjectType;
import dev.lamina.shape.OnDelete;

/** Authors and their books. Takes a storage URL and a port. */
public final class Library {
    private Library() {}

    static RestServer serve(String storage, int port) {
        ObjectType author = object().field("id", id())
                .field("name", string().required().maxLength(80).sortable());
        ObjectType book = object().field("id", id())
                .field("author", reference("authors").onDelete(OnDelete.CASCADE))
                .field("title", string().required().filterable())
                .field("year", integer().minimum(1450).sortable());
        Resource books = Resource.of("books", book).parent("author");

        Api api = Api.builder()
                .storage(storage)
                .resource(Resource.of("authors", author).resource(books))
                .open();
        return RestServer.builder(api).port(port).start();
    }

    public static void main(String[] arguments) {
        RestServer server = serve(
                arguments.length > 0 ? arguments[0] : "sqlite:library.db",
                arguments.length > 1 ? Integer.parseInt(arguments[1]) : 8080);
        System.out.println("Try: curl " + server.uri() + "/authors");
    }
}
