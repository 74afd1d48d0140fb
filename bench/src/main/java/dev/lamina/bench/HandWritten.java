package dev.lamina.bench;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.helidon.http.HeaderNames;
import io.helidon.webserver.WebServer;
import io.helidon.webserver.http.ServerRequest;
import io.helidon.webserver.http.ServerResponse;
import java.io.ByteArrayOutputStream;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.ObjectWriteContext;
import tools.jackson.core.json.JsonFactory;

/**
 * Implements the benchmark's API by hand for speed, with ordinary columns, one statement for each request, and rows
 * streamed to JSON.
 */
public final class HandWritten {
    private static final JsonFactory JSON = new JsonFactory();
    private static final String COLUMNS =
            "i.id, i.tag, i.name, i.shelf, i.price, i.active, i.owner, i.maker, i.created";
    private static final String LIST = "SELECT " + COLUMNS + " FROM items i WHERE shelf = ? ORDER BY id LIMIT 20";
    private static final String JOIN = "SELECT " + COLUMNS + ", m.name, p.id, p.name, p.count FROM (" + LIST + ") i"
            + " LEFT JOIN makers m ON m.id = i.maker"
            + " LEFT JOIN LATERAL (SELECT * FROM parts WHERE item = i.id ORDER BY id LIMIT 5) p ON true ORDER BY i.id, p.id";

    private static final String BY_CITY = "SELECT " + COLUMNS
            + " FROM items i JOIN makers m ON m.id = i.maker WHERE m.city = ? ORDER BY i.id LIMIT 20";

    private interface Rows {
        void write(ResultSet rows, JsonGenerator out) throws SQLException;
    }

    private final HikariDataSource pool;

    private HandWritten(String url) {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(url);
        config.setMaximumPoolSize(10);
        this.pool = new HikariDataSource(config);
    }

    public static void main(String[] arguments) {
        HandWritten items = new HandWritten(arguments[0]);
        WebServer.builder()
                .host("127.0.0.1")
                .port(Integer.parseInt(arguments[1]))
                .featuresDiscoverServices(false)
                .connectionOptions(socket -> socket.tcpNoDelay(true))
                .routing(routing -> routing.get("/items/{id}", items::read)
                        .get("/items", items::list)
                        .post("/items", items::insert)
                        .patch("/items/{id}", items::patch))
                .build()
                .start();
    }

    private void read(ServerRequest request, ServerResponse response) throws SQLException {
        answer(
                response,
                one(response, 200, 404),
                "SELECT " + COLUMNS + " FROM items i WHERE id = ?",
                request.path().pathParameters().get("id"));
    }

    private void list(ServerRequest request, ServerResponse response) throws SQLException {
        boolean embeds = request.query().contains("embed");
        boolean byCity = request.query().contains("city");
        answer(
                response,
                (rows, out) -> {
                    out.writeStartArray();
                    for (boolean more = rows.next(); more; ) {
                        start(rows, out);
                        out.writeStringProperty("_etag", rows.getString(2));
                        if (embeds) {
                            more = embedded(rows, out);
                        } else {
                            out.writeStringProperty("maker", rows.getString(8));
                            more = rows.next();
                        }
                        out.writeEndObject();
                    }
                    out.writeEndArray();
                },
                byCity ? BY_CITY : embeds ? JOIN : LIST,
                byCity
                        ? request.query().get("city")
                        : Long.valueOf(request.query().get("shelf")));
    }

    private void insert(ServerRequest request, ServerResponse response) throws SQLException {
        Map<String, String> body = body(request);
        String name = body.getOrDefault("name", "");
        double price = Double.parseDouble(body.getOrDefault("price", "0"));
        if (name.isEmpty() || name.length() > 100 || price < 0) {
            response.status(422).send();
            return;
        }
        String id = Long.toString(System.currentTimeMillis(), 32)
                + Long.toString(ThreadLocalRandom.current().nextLong(1L << 54, 1L << 55), 32);
        response.header(HeaderNames.LOCATION, "/items/" + id);
        answer(
                response,
                one(response, 201, 500),
                "INSERT INTO items AS i VALUES (?, ?, ?, ?, ?, true, ?, NULL, now()) RETURNING " + COLUMNS,
                id,
                newTag(),
                name,
                Long.parseLong(body.getOrDefault("shelf", "0")),
                price,
                body.getOrDefault("owner", ""));
    }

    private void patch(ServerRequest request, ServerResponse response) throws SQLException {
        answer(
                response,
                one(response, 200, 412),
                "UPDATE items i SET price = ?, tag = ? WHERE id = ? AND tag = ? RETURNING " + COLUMNS,
                Double.parseDouble(body(request).getOrDefault("price", "0")),
                newTag(),
                request.path().pathParameters().get("id"),
                request.headers().get(HeaderNames.IF_MATCH).get().replace("\"", ""));
    }

    private void answer(ServerResponse response, Rows writer, String sql, Object... parameters) throws SQLException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);
        try (Connection connection = pool.getConnection();
                PreparedStatement statement = connection.prepareStatement(sql);
                JsonGenerator out = JSON.createGenerator(ObjectWriteContext.empty(), bytes)) {
            for (int i = 0; i < parameters.length; i++) {
                statement.setObject(i + 1, parameters[i]);
            }
            try (ResultSet rows = statement.executeQuery()) {
                writer.write(rows, out);
            }
        }
        response.header(HeaderNames.CONTENT_TYPE, "application/json").send(bytes.toByteArray());
    }

    private static Rows one(ServerResponse response, int found, int missing) {
        return (rows, out) -> {
            if (!rows.next()) {
                response.status(missing);
                return;
            }
            response.status(found).header(HeaderNames.ETAG, '"' + rows.getString(2) + '"');
            start(rows, out);
            out.writeStringProperty("maker", rows.getString(8));
            out.writeEndObject();
        };
    }

    private static void start(ResultSet row, JsonGenerator out) throws SQLException {
        out.writeStartObject();
        out.writeStringProperty("id", row.getString(1));
        out.writeStringProperty("name", row.getString(3));
        out.writeNumberProperty("shelf", row.getLong(4));
        out.writeNumberProperty("price", row.getDouble(5));
        out.writeBooleanProperty("active", row.getBoolean(6));
        out.writeStringProperty("owner", row.getString(7));
        out.writeStringProperty(
                "created", row.getObject(9, OffsetDateTime.class).toInstant().toString());
    }

    /** @return whether a row of another item follows */
    private static boolean embedded(ResultSet rows, JsonGenerator out) throws SQLException {
        String id = rows.getString(1);
        out.writeObjectPropertyStart("maker")
                .writeStringProperty("id", rows.getString(8))
                .writeStringProperty("name", rows.getString(10))
                .writeEndObject();
        out.writeArrayPropertyStart("parts");
        boolean more;
        do {
            String part = rows.getString(11);
            if (part != null) {
                out.writeStartObject()
                        .writeStringProperty("id", part)
                        .writeStringProperty("item", id)
                        .writeStringProperty("name", rows.getString(12))
                        .writeNumberProperty("count", rows.getLong(13))
                        .writeEndObject();
            }
            more = rows.next();
        } while (more && rows.getString(1).equals(id));
        out.writeEndArray();
        return more;
    }

    private static Map<String, String> body(ServerRequest request) {
        Map<String, String> members = new HashMap<>();
        try (JsonParser parser =
                JSON.createParser(ObjectReadContext.empty(), request.content().as(byte[].class))) {
            parser.nextToken();
            for (String name = parser.nextName(); name != null; name = parser.nextName()) {
                parser.nextToken();
                members.put(name, parser.getString());
            }
        }
        return members;
    }

    private static String newTag() {
        return Long.toHexString(ThreadLocalRandom.current().nextLong());
    }
}
