package dev.lamina.graphql;

import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import graphql.ExecutionResult;
import graphql.execution.AbortExecutionException;
import graphql.execution.ExecutionContext;
import graphql.execution.instrumentation.InstrumentationContext;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimpleInstrumentationContext;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecuteOperationParameters;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.language.OperationDefinition;
import graphql.schema.DataFetcher;
import org.jspecify.annotations.Nullable;

/** Refuses a whole operation before any of its fields has run, and ends one whose answer outgrows the limits. */
final class Admission extends SimplePerformantInstrumentation {
    @Override
    public InstrumentationContext<ExecutionResult> beginExecuteOperation(
            InstrumentationExecuteOperationParameters parameters, @Nullable InstrumentationState state) {
        ExecutionContext execution = parameters.getExecutionContext();
        Run run = execution.getRoot();
        if (!run.mayWrite()
                && execution.getOperationDefinition().getOperation() != OperationDefinition.Operation.QUERY) {
            throw new AbortExecutionException("A mutation needs a POST");
        }
        if (rootFields(execution) > run.limits().of(Limit.BATCH_STEPS)) {
            throw new AbortExecutionException(
                    "The number of root fields is " + run.limits().refusal(Limit.BATCH_STEPS));
        }
        return SimpleInstrumentationContext.noOp();
    }

    private static int rootFields(ExecutionContext execution) {
        try {
            return execution.getNormalizedQueryTree().get().getTopLevelFields().size();
        } catch (AbortExecutionException tooLarge) {
            throw tooLarge;
        } catch (RuntimeException unfit) {
            // A variable with a default passes validation, and may then be sent as null.
            throw new AbortExecutionException("A variable is null where that is not allowed", unfit);
        }
    }

    @Override
    public DataFetcher<?> instrumentDataFetcher(
            DataFetcher<?> fetcher,
            InstrumentationFieldFetchParameters parameters,
            @Nullable InstrumentationState state) {
        Run run = parameters.getExecutionContext().getRoot();
        try {
            run.countField();
        } catch (LaminaException refusal) {
            throw new AbortExecutionException(refusal.getLocalizedMessage(), refusal);
        }
        return fetcher;
    }
}
