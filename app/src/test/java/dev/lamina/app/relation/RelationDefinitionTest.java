package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.support.Served;
import dev.lamina.storage.Index;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelationDefinitionTest extends Served {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        f: {type: reference, to: orgs, inverse: name}                    | 10:38: inverse: orgs already has a field named "name"
        f: {type: reference, to: orgs, inverse: teams}                   | orgs already has a sub-resource named "teams"
        f: {type: reference, to: orgs, inverse: members}                 | already has an inverse of members.org named "members"
        f: {type: reference, to: orgs, inverse: _x}                      | names that start with "_" are reserved
        f: {type: dict, values: {type: reference, to: orgs, inverse: x}} | not one in a dict
        f: {type: reference, to: orgs, onDeleteAs: system}               | needs onDelete: cascade or unset
        f: {type: reference, to: orgs, onDeleteAs: sytem}                | did you mean "system"?
        f: {type: reference, to: orgs, where: '{nam: $item.id}'}         | position 2: nam: unknown field; did you mean "name"?
        f: {type: reference, to: orgs, where: '{name: $item.or}'}        | $item.or: not a stored field of members
        f: {type: reference, to: orgs, where: '{name: $auth.sub}'}       | cannot name a claim
        f: {type: reference, to: orgs, field: name, onDelete: ignore}    | must be a unique string or integer field
        f: {type: reference, to: orgs, field: code}                      | needs onDelete: ignore
        f: {type: string, readWhere: '{id: 1, org.nme: $auth.sub}'}      | id: not a string
        f: {type: string, writeWhere: '{id: "", org.nme: $auth.sub}'}    | position 10: org.nme: unknown field
        f: {type: string, requiredIf: '{org.name: "x"}'}                 | org.name: unknown field
        """)
    void aMistakeIsReportedWhereItStands(String field, String message) {
        assertThatThrownBy(() -> load("""
        resources:
          orgs:
            fields: {id: string, name: string, code: {type: string, unique: true}}
            resources:
              teams: {parent: org, fields: {id: string, org: string}}
          members:
            fields:
              id: string
              org: {type: reference, to: orgs, inverse: members}
              %s
        """.formatted(field)))
                .hasMessageContaining("api.yaml:10:")
                .hasMessageContaining(message);
    }

    @Test
    void onlyTheFilterOfAnAliasMayNameAClaim() {
        assertThatThrownBy(() -> load("""
        resources:
          users:
            aliases: {mine: {fields: 'reports(filter:"{id: \\"$auth.sub\\"}")'}}
            fields: {id: {type: string, filterable: true}, boss: {type: reference, to: users, inverse: reports}}
        """)).hasMessageContaining("cannot name a claim");
    }

    @Test
    void aLoginRefusesRolesThatTheirOwnerMayWrite() {
        assertThatThrownBy(() -> load("""
        auth: {jwt: {secret: '${SECRET}'}, login: {resource: users, identity: id, password: password, roles: roles}}
        resources:
          users:
            access: [{who: anyone}]
            fields: {id: string, password: password, roles: {type: array, items: string, writeWhere: '{id: $auth.sub}'}}
        """)).hasMessageContaining("callers could grant it to themselves");
    }

    @Test
    void theFieldsThatARuleTestsInARelatedResourceGetAnIndex() {
        Map<String, List<String>> indexes = new HashMap<>();
        Api.Builder builder = load("""
        resources:
          orgs:
            access: [{who: anyone, where: '{members: {$elemMatch: {user: $auth.sub}}}'}]
            fields: {id: string}
          members: {fields: {id: string, org: {type: reference, to: orgs, inverse: members}, user: string, other: string}}
        """).builder();

        serve(builder.use(next -> {
            indexes.put(
                    next.layout().name(),
                    next.layout().indexes().stream().map(Index::fields).toList());
            return next;
        }));

        assertThat(indexes.get("members")).containsExactly("org, id", "user, id");
    }
}
