package dev.lamina.app.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.Internal;
import java.io.IOException;
import java.lang.reflect.AnnotatedElement;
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
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A program written against a release must keep working, so no line may leave the listing after one. */
class PublicApiTest {
    private static final Path LISTING = Path.of("../public-api.txt");
    private static final Pattern OURS = Pattern.compile("dev\\.lamina\\.(?!internal\\.|examples\\.|bench\\.)[\\w.$]+");
    private static final Pattern NAMED = Pattern.compile("dev\\.lamina\\.[\\w.$]+");

    private final Map<String, List<String>> linesByType = new TreeMap<>();

    @BeforeEach
    void read() throws Exception {
        for (String name : classNames()) {
            Class<?> type = Class.forName(name, false, getClass().getClassLoader());
            if (!isInternal(type.getPackage())
                    && Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getEnclosingClass)
                            .allMatch(each -> isOpen(each.getModifiers()) && !isInternal(each))) {
                linesByType.put(name, lines(type).toList());
            }
        }
    }

    @Test
    void theListingIsThatOfTheCode() throws IOException {
        Set<String> found = new TreeSet<>();
        linesByType.forEach((name, lines) -> lines.forEach(line -> found.add(
                (name + " " + line).replaceAll("\\b(java\\.(lang|util)(\\.function)?|dev\\.lamina)\\.", ""))));
        Path whole = Files.write(Path.of("target/public-api.txt"), found);
        List<String> listed = Files.readAllLines(LISTING);

        assertThat(listed.stream().filter(line -> !found.contains(line)))
                .as("these have left the public API")
                .isEmpty();
        assertThat(found.stream().filter(Predicate.not(new HashSet<>(listed)::contains)))
                .as("these are new; to promise them, copy app/%s over the listing", whole)
                .isEmpty();
    }

    @Test
    void whatIsPromisedNamesNothingInternal() {
        List<String> leaks = new ArrayList<>();
        linesByType.forEach((name, lines) -> lines.stream()
                .filter(line -> NAMED.matcher(line)
                        .results()
                        .anyMatch(
                                named -> !linesByType.containsKey(named.group().replace("...", ""))))
                .forEach(line -> leaks.add(name + " " + line)));

        assertThat(leaks).isEmpty();
    }

    private static boolean isInternal(AnnotatedElement element) {
        return element.isAnnotationPresent(Internal.class)
                || (element instanceof Constructor<?> made
                        && made.getDeclaringClass().isRecord()
                        && Stream.of(made.getDeclaringClass().getRecordComponents())
                                .anyMatch(component -> isInternal(component.getAccessor())));
    }

    /** One more of either breaks the classes that implement the type, or the switches over it. So each is one line. */
    private static Stream<String> closedSets(Class<?> type) {
        Stream<String> needed = Stream.of(type.getDeclaredMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers())
                        && !isInternal(method)
                        && !type.isSealed()
                        && !type.isAnnotation())
                .map(method -> method.getName() + "/" + method.getParameterCount());
        Stream<String> permitted = type.isSealed() && type.isInterface()
                ? Stream.of(type.getPermittedSubclasses()).map(Class::getSimpleName)
                : Stream.empty();
        return Stream.of(
                        "needs " + needed.sorted().toList(),
                        "permits " + permitted.sorted().toList())
                .filter(line -> !line.endsWith("[]"));
    }

    private static List<String> classNames() throws IOException {
        List<String> names = new ArrayList<>();
        try (Stream<Path> modules = Files.list(Path.of(".."))) {
            for (Path classes : modules.map(module -> module.resolve("target/classes"))
                    .filter(Files::isDirectory)
                    .toList()) {
                try (Stream<Path> files = Files.walk(classes)) {
                    files.filter(file -> file.toString().endsWith(".class"))
                            .map(file -> classes.relativize(file)
                                    .toString()
                                    .replaceFirst("\\.class$", "")
                                    .replaceAll("[/\\\\]", "."))
                            .filter(OURS.asMatchPredicate())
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
                .map(each -> "is " + each.getTypeName())
                .filter(line -> !line.matches("is java.lang.(Object|Record|Enum<.*)"));
        Stream<String> members = Stream.of(
                        type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .<Member>flatMap(Stream::of)
                .filter(member -> isOpen(member.getModifiers())
                        && !member.isSynthetic()
                        && !isInternal((AnnotatedElement) member)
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
                        closedSets(type),
                        members)
                .flatMap(lines -> lines);
    }
}
