package dev.lamina.app.relation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.app.support.Served;
import dev.lamina.call.Options;
import dev.lamina.client.LaminaClient;
import dev.lamina.client.RemoteResource;
import dev.lamina.error.LaminaException;
import dev.lamina.model.Where;
import dev.lamina.records.Binding;
import dev.lamina.records.Field;
import dev.lamina.records.Tagged;
import dev.lamina.resource.AccessRule;
import dev.lamina.resource.Resource;
import dev.lamina.shape.OnDelete;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Mode;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class TypedRelationsTest extends Served {
    record Team(
            @Field(sortable = true) String id,
            @Field(filterable = true) String site) {}

    record Player(
            String id,
            String site,

            @Field(
                    reference = "teams",
                    inverse = "players",
                    where = "{site: $item.site}",
                    onDelete = OnDelete.CASCADE,
                    onDeleteAsSystem = true)
            String team,

            @Field(readWhere = "{id: $auth.sub}") Optional<String> phone,
            @Field(writeWhere = "{site: \"away\"}") Optional<String> hotel) {}

    @Test
    void recordsDeclareRelationsThatBothClientsFollow() {
        serve(Api.builder()
                .resource(Resource.of("teams", Binding.of(Team.class).type()))
                .resource(Resource.of("players", Binding.of(Player.class).type())
                        .access(AccessRule.anyone(Mode.READ, Mode.LIST, Mode.CREATE))));
        LaminaClient client = LaminaClient.at(http.base());
        RemoteResource<Player> players = client.resource("players").as(Player.class);
        RemoteResource<Team> teams = client.resource("teams").as(Team.class);
        teams.create(new Team("t", "home"));
        Player ann = new Player("ann", "home", "t", Optional.of("123"), Optional.empty());
        players.create(ann);

        assertThat(teams.related("t", "players", Player.class, Options.options())
                        .items())
                .map(player -> player.value().phone())
                .containsExactly(Optional.empty());
        assertThat(Binding.of(Team.class)
                        .on(api.resource("teams").as(Caller.of("ann")))
                        .related("t", "players", Player.class, Options.options())
                        .items())
                .map(Tagged::value)
                .containsExactly(ann);
        assertThat(players.list(Options.options()
                                .filter(Where.where("team.site").is("home"))
                                .sort("team.id"))
                        .items())
                .hasSize(1);
        assertThatThrownBy(() -> players.create(new Player("bob", "far", "t", Optional.empty(), Optional.of("Inn"))))
                .isInstanceOfSatisfying(
                        LaminaException.class,
                        refusal -> assertThat(refusal.issues()).containsOnlyKeys("team", "hotel"));
        teams.delete("t", Options.options());
        http.get("/players").ids("");
    }
}
