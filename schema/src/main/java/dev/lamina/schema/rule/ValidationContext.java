package dev.lamina.schema.rule;

import dev.lamina.error.Issues;
import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Shape;
import dev.lamina.shape.Trait;
import dev.lamina.shape.WriteInput;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Tracks the current position of validation in a document, and the issues found so far. */
public final class ValidationContext {
    /** Holds an issue that holds if the finished document passes the test. */
    private record Pending(String path, Predicate<ObjectValue> fails, String issue) {}

    private record Findings(Issues issues, List<Pending> pending) {}

    private final WriteInput change;
    private final Findings findings;
    private final String path;
    private final Shape shape;
    private final boolean root;
    private final boolean hidden;
    private final boolean isInAlternative;

    private ValidationContext(
            WriteInput change,
            Findings findings,
            String path,
            Shape shape,
            boolean root,
            boolean hidden,
            boolean isInAlternative) {
        this.change = change;
        this.findings = findings;
        this.path = path;
        this.shape = shape;
        this.root = root;
        this.hidden = hidden || shape.is(Trait.HIDDEN);
        this.isInAlternative = isInAlternative;
    }

    static ValidationContext of(WriteInput change, Shape shape, Issues issues) {
        return new ValidationContext(change, new Findings(issues, new ArrayList<>()), "", shape, true, false, false);
    }

    static ValidationContext alone(Shape shape, Issues issues) {
        WriteInput none =
                new WriteInput(ObjectValue.EMPTY, null, ObjectValue.EMPTY, PatchOrigins.NONE, Instant.now(), false);
        return new ValidationContext(none, new Findings(issues, new ArrayList<>()), "", shape, false, false, false);
    }

    ValidationContext member(String key) {
        return new ValidationContext(
                change,
                findings,
                root ? key : Issues.join(path, key),
                Forms.orAny(shape.member(key)),
                false,
                hidden,
                isInAlternative);
    }

    ValidationContext element(int index) {
        return new ValidationContext(
                change,
                findings,
                Issues.join(path, Integer.toString(index)),
                Forms.orAny(shape.items()),
                false,
                hidden,
                isInAlternative);
    }

    /** Returns a walk at the same position with its own issues, which count only if they are adopted. */
    ValidationContext trial() {
        return new ValidationContext(
                change, new Findings(new Issues(), new ArrayList<>()), path, shape, root, hidden, isInAlternative);
    }

    /** Returns a {@link #trial} for an alternative. */
    ValidationContext forAlternative() {
        return new ValidationContext(
                change, new Findings(new Issues(), new ArrayList<>()), path, shape, root, hidden, true);
    }

    /**
     * Returns a walk for a value from the definition, such as a default, which may set fields that the caller may not.
     */
    ValidationContext ofDefinition() {
        WriteInput own = new WriteInput(
                change.sent(),
                change.stored(),
                change.fixed(),
                change.patchOrigins(),
                change.now(),
                change.dryRun(),
                Set.of(WriteInput.Exemption.RESTORE));
        return new ValidationContext(own, findings, path, shape, root, hidden, isInAlternative);
    }

    void adoptIssues(ValidationContext trial) {
        findings.issues().addAll("", trial.findings.issues());
    }

    void adopt(ValidationContext trial) {
        adoptIssues(trial);
        findings.pending().addAll(trial.findings.pending());
    }

    WriteInput change() {
        return change;
    }

    /** Returns the shape with all alternatives merged, which decides what callers see. */
    Shape shape() {
        return shape;
    }

    boolean isRoot() {
        return root;
    }

    /** Tells whether callers cannot see this place. No answer may then depend on what is stored at it. */
    boolean isHidden() {
        return hidden;
    }

    /** Returns the members of a hidden object that a merge patch leaves as they are. */
    Map<String, Value> untouched(ObjectValue sent, @Nullable Value stored) {
        PatchOrigins patchOrigins = change.patchOrigins();
        return hidden && patchOrigins.isPartial(sent) && stored instanceof ObjectValue old
                ? old.map((key, member) -> (sent.has(key) || patchOrigins.removed(sent, key)) ? null : member)
                        .members()
                : Map.of();
    }

    /**
     * Inside an alternative, unchanged values are validated again. Otherwise it would accept what only another
     * alternative allows.
     */
    boolean keepsUnchanged() {
        return !hidden && !isInAlternative;
    }

    /** Tells whether the sent value is what callers see of the stored one. */
    boolean shows(Value stored, Value sent) {
        return Forms.visible(shape, stored).plain().equals(sent.plain());
    }

    void issue(String message) {
        findings.issues().add(path, message);
    }

    void issues(Issues beneath) {
        findings.issues().addAll(path, beneath);
    }

    void issueIf(Predicate<ObjectValue> fails, String message) {
        findings.pending().add(new Pending(path, fails, message));
    }

    int issueCount() {
        return findings.issues().count();
    }

    void finish(ObjectValue document) {
        for (Pending pending : findings.pending()) {
            if (pending.fails().test(document)) {
                findings.issues().add(pending.path(), pending.issue());
            }
        }
    }
}
