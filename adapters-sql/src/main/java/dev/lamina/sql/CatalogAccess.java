package dev.lamina.sql;

import dev.lamina.error.LaminaException;
import dev.lamina.error.StartException;
import dev.lamina.sql.document.SchemaManager;
import dev.lamina.sql.engine.Database;
import dev.lamina.sql.engine.SqlExecutor;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** Runs the statements that read or change a database's tables and records, and reports their failures as those of a start. */
record CatalogAccess(SqlExecutor executor) {
    <T> T inspect(Function<Handle, T> work) {
        return starting(context -> executor.run(context, SqlExecutor.Access.READ, work));
    }

    <T> T read(Function<SchemaManager, T> work) {
        return inspect(handle -> work.apply(new SchemaManager(executor.database(), handle)));
    }

    /** Runs work while no other server can change the tables. */
    <T> T change(Function<SchemaManager, T> work) {
        return starting(context -> executor.transaction(
                context,
                inside -> executor.run(inside, SqlExecutor.Access.WRITE, handle -> {
                    executor.database().lockCatalog(handle);
                    return work.apply(new SchemaManager(executor.database(), handle));
                })));
    }

    private <T> T starting(Function<Context, T> work) {
        try {
            return work.apply(Context.of(Caller.ANONYMOUS, Mode.CREATE, Deadline.none()));
        } catch (LaminaException failure) {
            Database database = executor.database();
            throw new StartException(
                    "cannot use " + database.describe() + ": "
                            + SqlExecutor.cause(failure).map(database::explain).orElse(failure.getMessage()),
                    failure);
        }
    }
}
