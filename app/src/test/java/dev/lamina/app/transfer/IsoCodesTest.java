package dev.lamina.app.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.IsoCodes;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Response;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** Real data, against answers that are worked out here with plain streams. */
class IsoCodesTest extends OnEachStore {
    private static Comparator<ObjectValue> by(String field) {
        return Comparator.comparing(
                entry -> entry.has(field) ? entry.get(field).asString().getBytes(UTF_8) : null,
                Comparator.nullsFirst(Arrays::compareUnsigned));
    }

    private List<Value> allPages(String path, String... parameters) {
        Response page = http.get(path, parameters);
        List<Value> items = new ArrayList<>(page.untagged().asList());
        while (page.headers().firstValue("Link").isPresent()) {
            page = http.get(page.next());
            items.addAll(page.untagged().asList());
        }
        return items;
    }

    @Test
    void filtersSortsAndEmbedsAgree() throws IOException {
        IsoCodes codes = IsoCodes.read();
        serve(IsoCodes.DEFINITION);
        codes.load(http);
        assertThat(codes.subdivisions()).hasSizeGreaterThan(4_000);

        for (String field : List.of("name", "flag", "official_name")) {
            assertThat(allPages("/countries", "sort=-" + field, "limit=40"))
                    .isEqualTo(codes.countries().stream()
                            .sorted(by(field).reversed().thenComparing(by("id")))
                            .toList());
        }
        assertThat(allPages("/countries", "filter={numeric: {$gt: 500}, official_name: {$not: '(?i)republic'}}"))
                .isNotEmpty()
                .isEqualTo(codes.countries().stream()
                        .filter(country -> country.get("numeric").asLong() > 500
                                && !String.valueOf(country.find("official_name"))
                                        .toLowerCase(Locale.ROOT)
                                        .contains("republic"))
                        .sorted(by("id"))
                        .toList());
        assertThat(allPages("/countries/FR/subdivisions", "filter={parent: {$ne: null}}", "sort=type,-name"))
                .isNotEmpty()
                .isEqualTo(codes.of(ObjectValue.of("id", "FR")).stream()
                        .filter(entry -> entry.has("parent"))
                        .sorted(by("type").thenComparing(by("name").reversed()).thenComparing(by("id")))
                        .toList());

        calls.clear();
        assertThat(allPages("/countries", "limit=1000", "fields=*,subdivisions(sort:'-name',limit:3)"))
                .isEqualTo(codes.countries().stream()
                        .sorted(by("id"))
                        .map(country -> country.with(
                                "subdivisions",
                                codes.of(country).stream()
                                        .sorted(by("name").reversed().thenComparing(by("id")))
                                        .limit(3)
                                        .toList()))
                        .toList());
        assertThat(calls).containsExactly("find countries", "find countries.subdivisions");
    }
}
