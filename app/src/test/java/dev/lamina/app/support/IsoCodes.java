package dev.lamina.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.lamina.query.json.Json;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The countries and subdivisions of Debian's iso-codes package, read from where it is installed. */
public record IsoCodes(List<ObjectValue> countries, List<ObjectValue> subdivisions) {
    public static final String DEFINITION = """
            types: {text: {type: string, filterable: true, sortable: true}}
            resources:
              countries:
                fields:
                  id: text
                  alpha_3: {type: string, unique: true}
                  numeric: {type: integer, filterable: true, sortable: true}
                  flag: text
                  name: text
                  official_name: text
                  common_name: text
                resources:
                  subdivisions:
                    parent: country
                    fields: {id: text, country: {type: reference, to: countries}, name: text, type: text, parent: text}
            """;

    private static final Path FOLDER = Path.of("/usr/share/iso-codes/json");

    public static IsoCodes read() throws IOException {
        assumeTrue(Files.isDirectory(FOLDER), "Debian's iso-codes package is not installed");
        return new IsoCodes(
                entries("3166-1")
                        .map(entry -> entry.with("id", entry.get("alpha_2"))
                                .without("alpha_2")
                                .with(
                                        "numeric",
                                        Long.parseLong(entry.get("numeric").asString())))
                        .toList(),
                entries("3166-2")
                        .map(entry -> entry.with("id", entry.get("code"))
                                .without("code")
                                .with("country", entry.get("code").asString().substring(0, 2)))
                        .toList());
    }

    private static Stream<ObjectValue> entries(String standard) throws IOException {
        return Json.read(Files.readString(FOLDER.resolve("iso_" + standard + ".json")))
                .asObject()
                .get(standard)
                .asList()
                .stream()
                .map(Value::asObject);
    }

    public List<ObjectValue> of(ObjectValue country) {
        return subdivisions.stream()
                .filter(subdivision -> subdivision.get("country").equals(country.get("id")))
                .toList();
    }

    public void load(Client http) {
        http.sendBytes("POST", "/countries", Value.from(countries).toString().getBytes(UTF_8))
                .is(201);
        for (ObjectValue country : countries) {
            http.sendBytes(
                            "POST",
                            "/countries/" + country.get("id").asString() + "/subdivisions",
                            Value.from(of(country)).toString().getBytes(UTF_8))
                    .is(201);
        }
    }
}
