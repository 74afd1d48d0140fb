package dev.lamina.model;

import dev.lamina.Internal;

/** Lists the range operators of the filter language. */
public enum Comparison {
    LESS("$lt"),
    AT_MOST("$lte"),
    GREATER("$gt"),
    AT_LEAST("$gte");

    private final String operator;

    Comparison(String operator) {
        this.operator = operator;
    }

    /** Returns the operator's name in the filter language. */
    @Internal
    public String operator() {
        return operator;
    }

    /** Tells whether it holds, given the result of comparing a value with the operand. */
    public boolean holds(int order) {
        return switch (this) {
            case LESS -> order < 0;
            case AT_MOST -> order <= 0;
            case GREATER -> order > 0;
            case AT_LEAST -> order >= 0;
        };
    }
}
