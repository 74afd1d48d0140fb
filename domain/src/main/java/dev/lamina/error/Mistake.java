package dev.lamina.error;

/** Describes one mistake in a definition. */
public record Mistake(Location location, String message) {
    @Override
    public String toString() {
        return location.keys().isEmpty() ? message : location + ": " + message;
    }
}
