package dev.lamina.error;

/** One thing that is wrong with a definition. */
public record Mistake(Location location, String message) {
    @Override
    public String toString() {
        return location.keys().isEmpty() ? message : location + ": " + message;
    }
}
