package dev.lamina.app.report;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThat;

import dev.lamina.app.support.Client;
import dev.lamina.app.support.OnEachStore;
import dev.lamina.app.support.Store;
import dev.lamina.app.support.Tokens;
import dev.lamina.call.Patch;
import dev.lamina.storage.Caller;
import dev.lamina.value.ObjectValue;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RelatedCountsTest extends OnEachStore {
    private static final String BLOG = Tokens.AUTH + """
        resources:
          users:
            access: [{who: authenticated}]
            fields: {id: string}
          posts:
            access: [{who: authenticated, modes: [create, list]}, {who: authenticated, where: '{locked: {$ne: true}}'}]
            fields:
              id: string
              locked: boolean
              author: {type: reference, to: users, inverse: posts}
              readers: {type: array, items: {type: reference, to: users, inverse: read}}
            resources:
              likes:
                parent: post
                softDelete: true
                defaultLimit: 1
                access: [{who: authenticated, modes: create}, {who: authenticated, where: '{stars: {$gt: 0}}'}]
                fields:
                  id: integer
                  post: {type: reference, to: posts}
                  user: {type: reference, to: users, inverse: likes}
                  stars: {type: integer, filterable: true}
              reports:
                parent: post
                total: denied
                access: [{who: authenticated}]
                fields: {id: integer, post: {type: reference, to: posts}}
        """;

    private boolean records;

    @Override
    public boolean records() {
        return records;
    }

    private Client blog() {
        serve(BLOG);
        Client ann = http.with(Tokens.as("ann"));
        ann.post("/users", "[{'id':'ann'},{'id':'bob'}]").is(201);
        ann.post(
                        "/posts",
                        "[{'id':'a','author':'ann','readers':['ann','bob','bob']},{'id':'b','author':'ann','readers':['bob']},{'id':'c'}]")
                .is(201);
        ann.post(
                        "/posts/a/likes",
                        "[{'id':1,'stars':1,'user':'bob'},{'id':2,'stars':5},{'id':3,'stars':0},{'id':4,'stars':4}]")
                .is(201);
        ann.post("/posts/b/likes", "{'id':5,'stars':1,'user':'bob'}").is(201);
        ann.delete("/posts/a/likes/4").is(204);
        api.resource("posts").as(Caller.SYSTEM).patch("b", new Patch.Fields(ObjectValue.of("locked", true)), options());
        return ann;
    }

    @Test
    void aCountCoversWhatTheEmbedCouldShow() {
        Client ann = blog();

        ann.get("/posts", "fields=n:likes(count:true),good:likes(count:true,filter:'{stars:{$gt:1}}')")
                .gives("[{'n':2,'good':1},{'n':0,'good':0},{'n':0,'good':0}]");
        ann.get("/users", "fields=posts(count:true),read(count:true),likes(count:true)")
                .gives("[{'posts':2,'read':1,'likes':0},{'posts':0,'read':2,'likes':1}]");
        ann.get("/users/ann", "fields=posts{likes(count:true),author{posts(count:true)}}")
                .gives("{'posts':[{'likes':2,'author':{'posts':2}},{'likes':0,'author':{'posts':2}}]}");
        ann.post(Client.url("/posts/a/likes", "fields=post{likes(count:true)}"), "{'id':6,'stars':1}")
                .gives("{'post':{'likes':3}}");
        ann.get("/posts/a", "fields=likes(count:false){id}").gives("{'likes':[{'id':1}]}");
    }

    @Test
    void theTagOfAnItemAndOfAListChangeWithTheCount() {
        Client ann = blog();
        Supplier<List<String>> tags = () -> Stream.of("/posts/a", "/posts")
                .map(path -> ann.get(path, "fields=likes(count:true)").tag())
                .toList();
        List<String> before = tags.get();

        ann.patch("/posts/a/likes/1", "{'stars':2}").is(200);
        assertThat(tags.get()).isEqualTo(before);
        ann.post("/posts/a/likes", "{'id':6,'stars':3}").is(201);
        assertThat(tags.get()).doesNotContainAnyElementsOf(before);
    }

    @Test
    void aListTakesOneMoreCallOfTheStore() {
        Client ann = blog();
        ToLongFunction<String> calls = operation -> api.usage().calls().stream()
                .filter(each -> each.resource().equals("posts.likes")
                        && each.operation().equals(operation))
                .mapToLong(each -> each.count())
                .sum();
        long finds = calls.applyAsLong("find");

        ann.get("/posts", "fields=likes(count:true)").is(200);

        assertThat(calls.applyAsLong("aggregate")).isEqualTo(1);
        assertThat(calls.applyAsLong("find") - finds).isEqualTo(store == Store.MEMORY ? 1 : 0);
    }

    @Test
    void middlewareSeesOneFind() {
        records = true;
        Client ann = blog();
        calls.clear();

        ann.get("/posts", "fields=likes(count:true)").gives("[{'likes':2},{'likes':0},{'likes':0}]");

        assertThat(calls).containsExactly("find posts", "find posts.likes");
    }

    @Test
    void aCountRefusesWhatDoesNotApplyToIt() {
        Client ann = blog();

        ann.get("/posts", "fields=reports(count:true)").issue("fields", "posts.reports has total: denied");
        ann.get("/posts", "fields=likes(count:true){id}").issue("fields", "a count has no fields to select");
        ann.get("/posts", "fields=likes(count:true,limit:1)").issue("fields", "limit: does not apply to a count");
        ann.get("/posts", "fields=likes(count:1)").issue("fields", "count: not true or false");
        ann.get("/posts", "fields=likes(count:true,filter:'{x:1}')").issue("fields", "unknown field");
        ann.get("/posts", "fields=readers(count:true)").issue("fields", "takes no parameters");
    }
}
