package dev.lamina.graphql;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.resource.Limit;
import graphql.ExecutionResult;
import graphql.GraphQLError;
import graphql.execution.AbortExecutionException;
import graphql.execution.ExecutionContext;
import graphql.execution.instrumentation.InstrumentationContext;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimpleInstrumentationContext;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationExecuteOperationParameters;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.execution.instrumentation.parameters.InstrumentationValidationParameters;
import graphql.language.Document;
import graphql.language.OperationDefinition;
import graphql.schema.DataFetcher;
import graphql.validation.ValidationError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Enforces the limits on a GraphQL operation. It refuses the operation before any field runs, or stops it when its
 * answer grows too large.
 */
final class OperationLimits extends SimplePerformantInstrumentation {
    /** A mutation by GET is refused whether or not it is valid. */
    @Override
    public InstrumentationContext<List<ValidationError>> beginValidation(
            InstrumentationValidationParameters parameters, @Nullable InstrumentationState state) {
        boolean mayWrite = parameters.getExecutionInput().getRoot() instanceof RequestState run && run.mayWrite();
        if (!mayWrite && isMutation(parameters.getDocument(), parameters.getOperation())) {
            throw new AbortExecutionException(List.of(GraphQLError.newError()
                    .message("A mutation needs a POST")
                    .extensions(GraphQlErrors.extensions(Failure.METHOD_NOT_ALLOWED))
                    .build()));
        }
        return SimpleInstrumentationContext.noOp();
    }

    private static boolean isMutation(Document document, @Nullable String chosen) {
        return document.getDefinitionsOfType(OperationDefinition.class).stream()
                .filter(operation -> chosen == null || chosen.equals(operation.getName()))
                .anyMatch(operation -> operation.getOperation() == OperationDefinition.Operation.MUTATION);
    }

    @Override
    public InstrumentationContext<ExecutionResult> beginExecuteOperation(
            InstrumentationExecuteOperationParameters parameters, @Nullable InstrumentationState state) {
        ExecutionContext execution = parameters.getExecutionContext();
        RequestState run = execution.getRoot();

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
        RequestState run = parameters.getExecutionContext().getRoot();
        try {
            run.countField();
        } catch (LaminaException refusal) {
            throw new AbortExecutionException(refusal.getLocalizedMessage(), refusal);
        }
        return fetcher;
    }
}
