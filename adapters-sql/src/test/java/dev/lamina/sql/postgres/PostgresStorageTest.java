package dev.lamina.sql.postgres;

import static dev.lamina.schema.Types.object;
import static dev.lamina.schema.Types.string;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.Api;
import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.internal.FailureLog;
import dev.lamina.model.Filter;
import dev.lamina.model.Query;
import dev.lamina.resource.Resource;
import dev.lamina.sql.SqlStorage;
import dev.lamina.sql.engine.Session;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Item;
import dev.lamina.storage.Mode;
import dev.lamina.storage.Storage;
import dev.lamina.storage.Storer;
import dev.lamina.testkit.Layouts;
import dev.lamina.testkit.databases.TestPostgres;
import dev.lamina.value.ObjectValue;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PostgresStorageTest {
    private static final Resource THINGS = Resource.of("things", object().field("id", string()));

    private static Context within(Duration time) {
        return Context.of(Caller.ANONYMOUS, Mode.LIST, Deadline.after(time));
    }

    private static Failure failureOf(Runnable call) {
        return catchThrowableOfType(LaminaException.class, call::run).failure();
    }

    @Test
    void aUrlIsTakenApart() {
        PostgresUrl url = PostgresUrl.parse(
                "postgresql://m%40e:p@s+s%2F@one,[::1]:6543/my%20db?sslmode=verify-full&maxPoolSize=3&application_name=x");

        assertThat(url).hasToString("PostgreSQL at one:5432,[::1]:6543/my db");
        assertThat(url.poolSize()).isEqualTo(3);
        assertThat(url.settings())
                .containsAllEntriesOf(
                        Map.of("user", "m@e", "password", "p@s+s/", "sslmode", "verify-full", "ApplicationName", "x"));
        assertThat(PostgresUrl.parse("jdbc:postgresql:shop").jdbc()).isEqualTo("jdbc:postgresql://localhost:5432/shop");
    }

    @Test
    void aDeadlineStopsTheStatementInTheServerAndFreesThePool() {
        try (SqlStorage storage =
                (SqlStorage) new PostgresProvider().open(TestPostgres.newDatabase() + "&maxPoolSize=1")) {
            assertThat(failureOf(() -> storage.executor()
                            .run(
                                    within(Duration.ofMillis(200)),
                                    SqlExecutor.Access.READ,
                                    handle -> handle.execute("SELECT pg_sleep(50)"))))
                    .isEqualTo(Failure.DEADLINE_EXCEEDED);

            assertThat(storage.executor()
                            .<Long>run(
                                    within(Duration.ofSeconds(20)),
                                    SqlExecutor.Access.READ,
                                    handle -> handle.select(
                                                    "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND query = 'SELECT pg_sleep(50)'")
                                            .mapTo(Long.class)
                                            .one()))
                    .isZero();
        }
    }

    @Test
    void aCutConnectionIsUnavailableAndTheNextCallWorks() {
        try (SqlStorage storage = (SqlStorage) new PostgresProvider().open(TestPostgres.newDatabase())) {
            Context context = within(Duration.ofSeconds(20));

            assertThat(failureOf(() -> storage.executor()
                            .run(
                                    context,
                                    SqlExecutor.Access.READ,
                                    handle -> handle.execute("SELECT pg_terminate_backend(pg_backend_pid())"))))
                    .isEqualTo(Failure.UNAVAILABLE);
            assertThatCode(() -> storage.ping(context.deadline())).doesNotThrowAnyException();
        }
    }

    @Test
    void whatIsLoggedOfAFailureHasItsCodeAndNoValue() {
        try (SqlStorage storage = (SqlStorage) new PostgresProvider().open(TestPostgres.newDatabase())) {
            Function<String, LaminaException> failing = sql -> catchThrowableOfType(
                    LaminaException.class,
                    () -> storage.executor()
                            .run(
                                    within(Duration.ofSeconds(20)),
                                    SqlExecutor.Access.READ,
                                    handle -> handle.execute(sql)));
            StringWriter log = new StringWriter();

            List<LaminaException> failures = Stream.of(
                            "SELECT ('un' || 'seen')::int",
                            "DO $$ BEGIN RAISE 'unseen' USING errcode = '42501'; END $$",
                            "SELECT * FROM gone")
                    .map(failing)
                    .toList();
            failures.forEach(failure -> failure.printStackTrace(new PrintWriter(log)));

            assertThat(log.toString())
                    .contains("relation \"gone\" does not exist")
                    .doesNotContain("unseen");
            assertThat(failures)
                    .map(FailureLog::origin)
                    .containsExactly("SQLSTATE 22P02", "SQLSTATE 42501", "SQLSTATE 42P01");
        }
    }

    @Test
    void losersQueueBehindThoseOfTheirOwnSchemaOnly() {
        try (SqlStorage one = (SqlStorage) new PostgresProvider().open(TestPostgres.newDatabase());
                SqlStorage other = (SqlStorage) new PostgresProvider().open(TestPostgres.newDatabase());
                Session first = one.executor().database().borrow(Deadline.none(), true);
                Session second = one.executor().database().borrow(Deadline.none(), true);
                Session elsewhere = other.executor().database().borrow(Deadline.none(), true)) {
            for (Session session : List.of(first, second, elsewhere)) {
                session.begin();
                session.limitWaits(Duration.ofMillis(10));
            }
            first.queue();

            assertThatCode(elsewhere::queue).doesNotThrowAnyException();
            assertThat(SqlExecutor.cause(catchThrowableOfType(RuntimeException.class, second::queue)))
                    .get()
                    .matches(one.executor().database()::isLockTimeout);
        }
    }

    @Test
    void workThatLosesADeadlockIsRunAgain() {
        try (Storage storage = new PostgresProvider().open(TestPostgres.newDatabase())) {
            Storer things = storage.open(Layouts.open(storage, THINGS).getFirst());
            Context context = within(Duration.ofSeconds(20));
            things.insert(
                    context,
                    Stream.of("a", "b")
                            .map(id -> Item.unstamped(ObjectValue.of("id", id)))
                            .toList());
            CountDownLatch bothHold = new CountDownLatch(2);
            AtomicInteger runs = new AtomicInteger();

            Stream.of(List.of("a", "b"), List.of("b", "a"))
                    .map(ids -> CompletableFuture.runAsync(
                            () -> storage.transaction(context, inside -> {
                                runs.incrementAndGet();
                                things.list(
                                        inside,
                                        Query.where(Filter.equal("id", ids.get(0)))
                                                .hold(Query.Hold.EXCLUSIVE));
                                bothHold.countDown();
                                inside.deadline().await(bothHold::await);
                                return things.list(
                                        inside,
                                        Query.where(Filter.equal("id", ids.get(1)))
                                                .hold(Query.Hold.EXCLUSIVE));
                            }),
                            Thread::startVirtualThread))
                    .toList()
                    .forEach(CompletableFuture::join);

            assertThat(runs).hasValueGreaterThan(2);
        }
    }

    @Test
    void anotherProgramsTableAndANewerLayoutAreRefused() {
        String url = TestPostgres.newDatabase();
        TestPostgres.execute(url, "CREATE TABLE things (id text)");
        assertThatThrownBy(() -> Api.builder().storage(url).resource(THINGS).open())
                .hasMessageContaining("that Lamina did not make");

        TestPostgres.execute(url, "DROP TABLE things");
        Api.builder().storage(url).resource(THINGS).open().close();
        TestPostgres.execute(url, "UPDATE _lamina SET value = '2' WHERE name = 'layout'");
        assertThatThrownBy(() -> new PostgresProvider().open(url))
                .isInstanceOf(StartException.class)
                .hasMessageContaining("layout version 2");
    }
}
