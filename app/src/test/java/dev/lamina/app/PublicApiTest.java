package dev.lamina.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A program written against a release must keep working, so no line may leave the listing after one. */
class PublicApiTest {
    private static final Path LISTING = Path.of("../public-api.txt");
    private static final Pattern PROMISED = Pattern.compile(
            "dev\\.lamina(\\.(call|client|error|graphql|http|http\\.auth|http\\.codec|memory|middleware|model|records|resource|schema|shape|storage|testkit|testkit\\.http|value))?\\.[A-Z][\\w$]*");

    @Test
    void theListingIsThatOfTheCode() throws Exception {
        Set<String> found = new TreeSet<>();
        for (String name : classNames()) {
            Class<?> type = Class.forName(name, false, getClass().getClassLoader());
            if (Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getEnclosingClass)
                    .allMatch(each -> isOpen(each.getModifiers()))) {
                lines(type)
                        .forEach(line -> found.add((name + " " + line)
                                .replaceAll("\\b(java\\.(lang|util)(\\.function)?|dev\\.lamina)\\.", "")));
            }
        }
        List<String> listed = Files.readAllLines(LISTING);
        assertThat(listed.stream().filter(line -> !found.contains(line)))
                .as("these have left the public API")
                .isEmpty();
        Path whole = Files.write(Path.of("target/public-api.txt"), found);
        assertThat(found.stream().filter(Predicate.not(new HashSet<>(listed)::contains)))
                .as("these are new; to promise them, copy app/%s over the listing", whole)
                .isEmpty();
    }

    private static List<String> classNames() throws IOException {
        List<String> names = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path classes : modules.map(module -> module.resolve("target/classes"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(classes)) {
                    files.map(file -> classes.relativize(file)
                                    .toString()
                                    .replaceFirst("\\.class$", "")
                                    .replaceAll("[/\\\\]", "."))
                            .filter(PROMISED.asMatchPredicate())
                            .forEach(names::add);
                }
            }
        }
        return names;
    }

    private static boolean isOpen(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static Stream<String> lines(Class<?> type) {
        Stream<String> supers = Stream.concat(
                        Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(each -> "is " + each.getTypeName());
        Stream<String> members = Stream.of(
                        type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .<Member>flatMap(Stream::of)
                .filter(member -> isOpen(member.getModifiers())
                        && !member.isSynthetic()
                        && !member.getName().matches("equals|hashCode|toString"))
                .map(member -> member instanceof Field field
                        ? field.toGenericString()
                        : member instanceof Method method
                                ? method.toGenericString()
                                : ((Constructor<?>) member).toGenericString())
                .map(text -> text.replace(type.getName() + ".", "").replaceFirst("^public ", ""));
        return Stream.of(
                        Stream.of(
                                type.isInterface()
                                        ? "interface"
                                        : Modifier.isFinal(type.getModifiers()) ? "final class" : "class"),
                        supers,
                        members)
                .flatMap(lines -> lines);
    }
}
