package dev.lamina.query.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.error.InvalidValueException;
import dev.lamina.model.Comparison;
import dev.lamina.model.Condition;
import dev.lamina.model.FieldPath;
import dev.lamina.model.FieldSelection;
import dev.lamina.model.Filter;
import dev.lamina.model.SortKey;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryParserTest {
    private static final QueryParser LANGUAGES = new QueryParser();
    private static final List<String> NAMES =
            List.of("a", "b_c", "é", "first name", "x-y", "\"q\\", "1", "true", "😀", "a:b", "{");

    private final Random random = new Random(1);

    @Test
    void aPrintedFilterParsesToItself() {
        for (int i = 0; i < 5_000; i++) {
            Filter filter = filter(3);
            assertThat(LANGUAGES.filter(QueryPrinter.filter(filter), 32).value())
                    .isEqualTo(filter);
        }
    }

    @Test
    void printedFieldsParseToThemselves() {
        for (int i = 0; i < 5_000; i++) {
            List<FieldSelection> fields = some(1, () -> selection(3));
            assertThat(LANGUAGES.fields(QueryPrinter.fields(fields), 32).value())
                    .isEqualTo(fields);
        }
    }

    @Test
    void aPrintedSortParsesToItself() {
        for (int i = 0; i < 1_000; i++) {
            List<SortKey> keys = some(
                    1, () -> new SortKey(random.nextInt(9) == 0 ? FieldPath.of("-a") : path(), random.nextBoolean()));
            assertThat(LANGUAGES.sort(QueryPrinter.sort(keys)).value()).isEqualTo(keys);
        }
    }

    @Test
    void shortFormsMeanWhatTheLongOnesDo() {
        assertThat(QueryPrinter.filter(LANGUAGES
                        .filter(" { \"a\" : 2.0 , b.c:{$gt:1,$lt:3}, d:{k:null}, e:{} } ", 32)
                        .value()))
                .isEqualTo("{$and:[{a:{$eq:2}},{b.c:{$gt:1}},{b.c:{$lt:3}},{d:{$eq:{\"k\":null}}},{e:{$eq:{}}}]}");
        assertThat(QueryPrinter.fields(LANGUAGES
                        .fields("*, n : name, thumb(w=80, h:1){ a }, x()", 32)
                        .value()))
                .isEqualTo("*,n:name,thumb(w:80,h:1){a},x");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {n: 1               | position 6: expected ',' or '}', found the end
            n: 1                | position 1: expected '{', found "n"
            {s: apple}          | position 5: expected a value (text needs double quotes), found "a"
            {"😀": 1} x         | position 10: expected the end, found "x"
            {n: {$gte: 1, k: 2}} | position 15: unknown operator "k"
            {n: {$exist: true}} | position 6: unknown operator "$exist"; did you mean "$exists"?
            {$nor: []}          | position 2: expected a field, $and or $or, found "$nor"
            {$or: []}           | position 2: $or needs at least one filter
            {n: {$in: 1}}       | position 11: expected '[', found "1"
            {n: {$exists: 1}}   | position 15: $exists takes true or false
            {s: "a\\d"}         | position 7: not a JSON escape
            {s: "a}             | position 5: the string has no closing quote
            {n: 1e999}          | position 5: the number is out of range
            {o: {a: 1, a: 2}}   | position 12: repeated key "a"
            {a: [[[[1]]]]}      | position 8: nested over the limit of 4 (limits.filterDepth)
            """)
    void aFilterErrorGivesItsPosition(String text, String message) {
        assertThatThrownBy(() -> LANGUAGES.filter(text, 4))
                .isInstanceOf(InvalidValueException.class)
                .hasMessageStartingWith(message);
    }

    @Test
    void fieldsAndSortErrorsGiveTheirPosition() {
        assertThatThrownBy(() -> LANGUAGES.fields("a,b{c", 9))
                .hasMessage("position 6: expected ',' or '}', found the end");
        assertThatThrownBy(() -> LANGUAGES.fields("a,,b", 9)).hasMessage("position 3: expected a name, found \",\"");
        assertThatThrownBy(() -> LANGUAGES.fields("a(w 1)", 9)).hasMessage("position 5: expected ':', found \"1\"");
        assertThatThrownBy(() -> LANGUAGES.sort("a,-")).hasMessage("position 3: expected a field name");
    }

    private Filter filter(int depth) {
        return switch (random.nextInt(depth > 0 ? 4 : 1)) {
            case 2 -> new Filter.And(some(0, () -> filter(depth - 1)));
            case 3 -> new Filter.Or(some(1, () -> filter(depth - 1)));
            default -> new Filter.Where(path(), condition(depth));
        };
    }

    private Condition condition(int depth) {
        return switch (random.nextInt(depth > 0 ? 8 : 6)) {
            case 0 -> new Condition.In(some(0, () -> value(2)));
            case 1 -> new Condition.NotIn(some(0, () -> value(2)));
            case 2 -> new Condition.Compare(List.of(Comparison.values()).get(random.nextInt(4)), value(0));
            case 3 -> new Condition.Exists(random.nextBoolean());
            case 4 -> new Condition.Regex(text());
            case 5 -> new Condition.NotRegex(text());
            case 6 -> new Condition.AnyObject(filter(depth - 1));
            default -> new Condition.AnyElement(some(1, () -> condition(depth - 1)));
        };
    }

    private FieldSelection selection(int depth) {
        String name = random.nextInt(6) == 0 ? FieldSelection.EVERY : name();
        return new FieldSelection(
                name.equals(FieldSelection.EVERY) || random.nextBoolean() ? name : name(),
                name,
                object(1),
                depth > 0 ? some(0, () -> selection(depth - 1)) : List.of());
    }

    private Value value(int depth) {
        return switch (random.nextInt(depth > 0 ? 7 : 5)) {
            case 0 -> NullValue.NULL;
            case 1 -> Value.of(random.nextBoolean());
            case 2 -> Value.of(random.nextLong() >> random.nextInt(64));
            case 3 -> Value.of(Math.scalb(random.nextGaussian(), random.nextInt(-1070, 1020)));
            case 4 -> Value.of(text());
            case 5 -> new ListValue(some(0, () -> value(depth - 1)));
            default -> object(depth - 1);
        };
    }

    private ObjectValue object(int depth) {
        ObjectValue.Builder members = ObjectValue.builder();
        some(0, () -> random.nextBoolean() ? "$" + name() : text()).forEach(key -> members.put(key, value(depth)));
        return members.build();
    }

    private FieldPath path() {
        return new FieldPath(some(1, this::name));
    }

    private String name() {
        return NAMES.get(random.nextInt(NAMES.size()));
    }

    private String text() {
        return String.join(
                "", some(0, () -> Character.toString(random.nextInt(random.nextBoolean() ? 0x80 : 0x20000))));
    }

    private <T> List<T> some(int least, Supplier<T> next) {
        return Stream.generate(next).limit(random.nextInt(least, 4)).toList();
    }
}
