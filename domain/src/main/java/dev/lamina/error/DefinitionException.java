package dev.lamina.error;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Reports that a definition cannot be served, and lists all of its mistakes. */
public final class DefinitionException extends RuntimeException {
    private final List<Mistake> mistakes;

    public DefinitionException(Collection<Mistake> mistakes) {
        super(mistakes.stream().distinct().map(Mistake::toString).collect(Collectors.joining("\n")));
        this.mistakes = mistakes.stream().distinct().toList();
    }

    public List<Mistake> mistakes() {
        return mistakes;
    }
}
