package dev.lamina.schema;

import dev.lamina.error.Location;
import dev.lamina.shape.SchemaContext;
import dev.lamina.shape.Trait;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds who may read and write a field, by role and by a condition on the item. Null means that a key is not set. */
record FieldAccess(
        @Nullable Set<String> readRoles,
        @Nullable Set<String> writeRoles,
        @Nullable String readWhere,
        @Nullable String writeWhere) {
    static final FieldAccess OPEN = new FieldAccess(null, null, null, null);

    FieldAccess readRoles(Set<String> roles) {
        return new FieldAccess(roles, writeRoles, readWhere, writeWhere);
    }

    FieldAccess writeRoles(Set<String> roles) {
        return new FieldAccess(readRoles, roles, readWhere, writeWhere);
    }

    FieldAccess readWhere(String filter) {
        return new FieldAccess(readRoles, writeRoles, filter, writeWhere);
    }

    FieldAccess writeWhere(String filter) {
        return new FieldAccess(readRoles, writeRoles, readWhere, filter);
    }

    /** Returns the traits that the field has for the caller and the item that the context describes. */
    Set<Trait> apply(Set<Trait> declared, SchemaContext context, Location location) {
        if (equals(OPEN)) {
            return declared;
        }
        Set<Trait> traits = new HashSet<>(declared);
        traits.add(Trait.RESTRICTED);
        boolean isConfidential = readRoles != null || readWhere != null;
        if (isConfidential) {
            traits.add(Trait.CONFIDENTIAL);
        }
        boolean readsByRole = !isConfidential || context.holdsOneOf(Objects.requireNonNullElse(readRoles, Set.of()));
        boolean writesByRole =
                context.holdsOneOf(writeRoles != null ? writeRoles : Objects.requireNonNullElse(readRoles, Set.of()));
        boolean reads = readsByRole;
        boolean writes = writesByRole;
        if (readWhere != null || writeWhere != null) {
            declareConditions(context, location);
            traits.add(Trait.CONDITIONAL);
            reads = readsByRole || (readWhere != null && context.itemMatches(readWhere, true));
            boolean isGranted =
                    writesByRole || (writeWhere == null ? writeRoles == null : context.itemMatches(writeWhere, false));
            writes = isGranted && (reads || context.isItemNew());
            if (!readsByRole) {
                traits.removeAll(Set.of(Trait.FILTERABLE, Trait.SORTABLE));
            }
        }
        if (!reads) {
            traits.add(Trait.HIDDEN);
        }
        if (!writes) {
            traits.add(Trait.READ_ONLY);
        }
        return traits;
    }

    private void declareConditions(SchemaContext context, Location location) {
        if (readWhere != null) {
            context.declareItemCondition(readWhere, location.at("readWhere"));
        }
        if (writeWhere != null) {
            context.declareItemCondition(writeWhere, location.at("writeWhere"));
        }
    }
}
