package dev.lamina.mongo;

import static org.assertj.core.api.Assertions.assertThat;

import com.mongodb.MongoCommandException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.ServerAddress;
import dev.lamina.storage.Caller;
import dev.lamina.storage.Context;
import dev.lamina.storage.Deadline;
import dev.lamina.storage.Mode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.bson.BsonDocument;
import org.junit.jupiter.api.Test;

class MongoFailuresTest {
    @Test
    void aServersMessageIsWithheldAlsoInsideTheDriversFailure() {
        RuntimeException told = new MongoCommandException(
                BsonDocument.parse("{code: 2, errmsg: 'cannot use unseen'}"), new ServerAddress());

        for (RuntimeException failure : List.of(told, new MongoOperationTimeoutException("gave up", told))) {
            StringWriter logged = new StringWriter();
            MongoFailures.translate(failure, Context.of(Caller.SYSTEM, Mode.READ, Deadline.none()))
                    .printStackTrace(new PrintWriter(logged));

            assertThat(logged.toString()).contains("MongoDB error 2").doesNotContain("unseen");
        }
    }
}
