package dev.lamina.mongo;

import com.mongodb.ErrorCategory;
import com.mongodb.MongoBulkWriteException;
import com.mongodb.MongoCommandException;
import com.mongodb.MongoException;
import com.mongodb.MongoExecutionTimeoutException;
import com.mongodb.MongoNodeIsRecoveringException;
import com.mongodb.MongoNotPrimaryException;
import com.mongodb.MongoOperationTimeoutException;
import com.mongodb.MongoSecurityException;
import com.mongodb.MongoServerException;
import com.mongodb.MongoTimeoutException;
import com.mongodb.MongoWriteConcernException;
import dev.lamina.error.Failure;
import dev.lamina.error.Issues;
import dev.lamina.error.LaminaException;
import dev.lamina.internal.DatabaseException;
import dev.lamina.storage.Context;
import java.time.Duration;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bson.BsonMaximumSizeExceededException;

/** Classifies the driver's exceptions, and translates them into Lamina's failures. */
final class MongoFailures {
    private static final Duration EARLY_BY = Duration.ofMillis(250);
    private static final int WRITE_CONFLICT = 112;
    private static final int UNAUTHORIZED = 13;

    /** Atlas's shared clusters use this code for several refusals, including a missing privilege. */
    private static final int ATLAS_ERROR = 8000;

    /** NoSuchTransaction and TransactionExceededLifetimeLimitSeconds. */
    private static final Set<Integer> TRANSACTION_GONE = Set.of(251, 290);

    private static final int DOCUMENT_INVALID = 121;
    private static final Set<Integer> TOO_LARGE = Set.of(388, 10334, 17419);
    private static final Pattern LAST_CAUSE = Pattern.compile("\\{[\\w.]+(?:Exception|Error): ([^{}]*)}");

    private MongoFailures() {}

    static LaminaException translate(RuntimeException failure, Context context) {
        int code = code(failure);
        if (code == DOCUMENT_INVALID) {
            return LaminaException.invalidDocument(Issues.of("", "the collection's own validator refuses it"));
        }
        if (isDenied(failure)) {
            return new LaminaException(
                    Failure.FORBIDDEN,
                    "The database does not permit this",
                    new DatabaseException("MongoDB error " + code, "", failure));
        }
        return context.failure(
                kind(failure, code, context),
                DatabaseException.causes(failure)
                        .filter(MongoServerException.class::isInstance)
                        .findFirst()
                        .<Throwable>map(told -> new DatabaseException(
                                        "MongoDB error " + code((MongoServerException) told), "", failure)
                                .ofConflict(code == WRITE_CONFLICT))
                        .orElse(failure));
    }

    private static Failure kind(RuntimeException failure, int code, Context context) {
        if (isDuplicate(failure)) {
            return Failure.DUPLICATE;
        }
        if (failure instanceof BsonMaximumSizeExceededException || TOO_LARGE.contains(code)) {
            return Failure.TOO_LARGE;
        }
        // The driver also reports a failed server selection as a timeout, long before the call's deadline.
        boolean isLate = context.deadline().remaining().compareTo(EARLY_BY) < 0;
        if (DatabaseException.causes(failure).anyMatch(MongoExecutionTimeoutException.class::isInstance)
                || (failure instanceof MongoOperationTimeoutException && isLate)
                || context.deadline().hasPassed()) {
            return Failure.DEADLINE_EXCEEDED;
        }
        boolean passing = failure instanceof MongoNotPrimaryException
                || failure instanceof MongoNodeIsRecoveringException
                || failure instanceof MongoWriteConcernException;
        return failure instanceof MongoServerException && !passing ? Failure.INTERNAL : Failure.UNAVAILABLE;
    }

    static boolean isDuplicate(RuntimeException failure) {
        return ErrorCategory.fromErrorCode(code(failure)) == ErrorCategory.DUPLICATE_KEY;
    }

    /** Tells whether the user lacks a privilege. */
    static boolean isDenied(RuntimeException failure) {
        return code(failure) == UNAUTHORIZED
                || (code(failure) == ATLAS_ERROR
                        && String.valueOf(failure.getMessage()).contains("not allowed to do action"));
    }

    static boolean isAbortedByServer(Throwable failure) {
        return DatabaseException.causes(failure)
                .anyMatch(cause -> cause instanceof MongoException mongo && TRANSACTION_GONE.contains(code(mongo)));
    }

    /** Runs a command that is optional for a read-only user, and tells whether it was permitted. */
    static boolean ifPermitted(Runnable command) {
        try {
            command.run();
            return true;
        } catch (MongoException failure) {
            if (!isDenied(failure)) {
                throw failure;
            }
            return false;
        }
    }

    private static int code(RuntimeException failure) {
        if (failure instanceof MongoBulkWriteException bulk
                && !bulk.getWriteErrors().isEmpty()) {
            return bulk.getWriteErrors().getFirst().getCode();
        }
        return failure instanceof MongoException mongo ? mongo.getCode() : 0;
    }

    /** Tells whether the server gave the failure, or one of its causes, this label. */
    static boolean has(String label, Throwable failure) {
        return DatabaseException.causes(failure)
                .anyMatch(cause -> cause instanceof MongoException mongo && mongo.hasErrorLabel(label));
    }

    /** Returns a short explanation for the person who starts Lamina. */
    static String explain(MongoException failure) {
        if (failure instanceof MongoSecurityException) {
            return "the login was refused";
        }
        if (failure instanceof MongoCommandException refused) {
            return refused.getErrorMessage();
        }
        String message = String.valueOf(failure.getMessage());
        if (!(failure instanceof MongoTimeoutException)) {
            return message;
        }
        // The driver reports the connection monitor's error only in the message text.
        String cause = "no answer in time";
        for (Matcher causes = LAST_CAUSE.matcher(message); causes.find(); ) {
            cause = causes.group(1);
        }
        return message.contains("UnknownHostException") ? "no such host" : cause;
    }
}
