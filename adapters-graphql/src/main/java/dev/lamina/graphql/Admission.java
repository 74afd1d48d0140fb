package dev.lamina.graphql;

import dev.lamina.resource.Limit;
import graphql.ExecutionResult;
import graphql.execution.AbortExecutionException;
import graphql.execution.ExecutionContext;
import graphql.execution.instrumentation.InstrumentationContext;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimpleInstrumentationContext;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecuteOperationParameters;
import graphql.language.OperationDefinition;
import org.jspecify.annotations.Nullable;

/** Refuses a whole operation before any of its fields has run. */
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
        if (execution.getNormalizedQueryTree().get().getTopLevelFields().size()
                > run.limits().of(Limit.BATCH_STEPS)) {
            throw new AbortExecutionException(
                    "The number of root fields is " + run.limits().refusal(Limit.BATCH_STEPS));
        }
        return SimpleInstrumentationContext.noOp();
    }
}
