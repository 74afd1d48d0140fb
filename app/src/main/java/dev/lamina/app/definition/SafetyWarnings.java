package dev.lamina.app.definition;

import dev.lamina.error.Location;
import dev.lamina.error.Mistake;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.schema.definition.DefinitionNode;
import dev.lamina.schema.definition.MappingReader;
import dev.lamina.storage.Mode;
import dev.lamina.value.Texts;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the settings of a valid definition that are probably unsafe. */
final class SafetyWarnings {
    /** These look as if they named a kind of caller, as they do in an access rule or in other products. */
    private static final Pattern NO_ROLE_NAME =
            Pattern.compile("(?i)self|anyone|everyone|authenticated|\\*|role:.*|\\$auth.*");

    private static final Set<Mode> WRITES = EnumSet.complementOf(EnumSet.of(Mode.READ, Mode.LIST));

    private final Definition definition;
    private final DefinitionNode root;
    private final List<Mistake> found = new ArrayList<>();
    private final Set<String> fieldRoles = new TreeSet<>();

    SafetyWarnings(Definition definition, DefinitionNode root) {
        this.definition = definition;
        this.root = root;
    }

    List<Mistake> find(String host) {
        checkKeySet();
        checkRoles(root, Location.ROOT);
        if (all(definition.resources()).anyMatch(resource -> resource.expires().isPresent())) {
            found.addAll(new ExpiryWarnings(definition.builder().outlines(), fieldRoles).find());
        }
        checkHost(host);
        return found;
    }

    private void checkKeySet() {
        MappingReader jwt = root.keys().within("auth").within("jwt");
        if (jwt.find("jwksUrl").isEmpty()) {
            return;
        }
        Location location = Location.ROOT.at("auth", "jwt", "jwksUrl");
        if (jwt.find("audience").isEmpty()) {
            found.add(new Mistake(
                    location,
                    "without \"audience\", a token that this provider made for any other application is accepted"));
        }
        if (jwt.find("issuer").isEmpty()) {
            found.add(
                    new Mistake(
                            location,
                            "without \"issuer\", a token of any issuer that shares these keys is accepted, such as another customer of the provider"));
        }
    }

    /** Fields can stand at any depth of a resource or a named type, so this walks the whole file. */
    private void checkRoles(DefinitionNode entry, Location location) {
        if (entry.content() instanceof DefinitionNode.Content.Sequence list) {
            for (int i = 0; i < list.entries().size(); i++) {
                checkRoles(list.entries().get(i), location.at(Integer.toString(i)));
            }
        } else if (entry.content() instanceof DefinitionNode.Content.Mapping mapping) {
            mapping.entries().forEach((key, member) -> {
                if (key.matches("readRoles|writeRoles")
                        && member.content() instanceof DefinitionNode.Content.Sequence) {
                    member.list(DefinitionNode::text).forEach(role -> checkRole(role, location.at(key)));
                } else {
                    checkRoles(member, location.at(key));
                }
            });
        }
    }

    private void checkRole(String role, Location location) {
        fieldRoles.add(role);
        if (NO_ROLE_NAME.matcher(role).matches()) {
            found.add(new Mistake(
                    location,
                    Texts.quote(role)
                            + " is only a role name here, so it stands for the callers who have a role of that"
                            + " name. To keep data for its owner, move it to a resource with its own access rules"));
        }
    }

    private void checkHost(String host) {
        if (definition.auth().isOn()) {
            return;
        }
        List<String> writable = all(definition.resources())
                .filter(SafetyWarnings::isWritableByAnyone)
                .map(Resource::name)
                .toList();
        if (!writable.isEmpty() && !isLoopback(host)) {
            found.add(new Mistake(
                    Location.ROOT.at("server", "host"),
                    Texts.quote(host)
                            + " is open to other machines, and the definition has no auth, so anyone there can write "
                            + String.join(", ", writable) + ". Add \"auth\", or listen on 127.0.0.1"));
        }
    }

    private static boolean isWritableByAnyone(Resource resource) {
        return resource.access().orElse(List.of(AccessRule.anyone())).stream()
                .filter(rule -> rule.who().equals("anyone"))
                .flatMap(rule -> rule.modes().stream())
                .anyMatch(mode -> WRITES.contains(mode) && resource.modes().contains(mode));
    }

    private static boolean isLoopback(String host) {
        try {
            return Stream.of(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
        } catch (UnknownHostException unknown) {
            return false;
        }
    }

    private static Stream<Resource> all(List<Resource> resources) {
        return resources.stream().flatMap(resource -> Stream.concat(Stream.of(resource), all(resource.resources())));
    }
}
