package shop;

import static dev.lamina.schema.Types.id;
import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;

import dev.lamina.Api;
import dev.lamina.http.RestServer;
import dev.lamina.resource.Resource;

/** Serves products on a free port, and prints where. */
public final class Shop {
    private Shop() {}

    public static void main(String[] arguments) {
        Resource products = Resource.of("products", object().field("id", id()).field("name", string().required()));
        Api api = Api.builder().storage("sqlite:shop.db").resource(products).open();
        System.out.println(RestServer.builder(api).port(0).start().uri());
    }
}
