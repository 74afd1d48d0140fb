package dev.lamina.graphql;

import dev.lamina.model.FieldSelection;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import graphql.schema.SelectedField;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Maps the fields of a GraphQL object type to selections in Lamina's fields language. */
final class ObjectMapping {
    /** This is selected in every item, so that a selection is never empty and the items of an answer can be counted. */
    private static final String MARK = "#";

    /**
     * Describes what one GraphQL field selects.
     *
     * @param inner null for a leaf
     * @param isCount whether it is the number of a relation's items
     */
    record Member(
            String name,
            Map<String, InputTypes.Field> arguments,
            @Nullable ObjectMapping inner,
            boolean isCount) {
        Member(String name, Map<String, InputTypes.Field> arguments, @Nullable ObjectMapping inner) {
            this(name, arguments, inner, false);
        }

        /** An empty option of a relation counts as absent, as it does in a URL. */
        ObjectValue parameters(SelectedField field) {
            ObjectValue given = InputTypes.read(arguments, field.getArguments())
                    .map((key, value) -> (inner != null || isCount) && value.equals(Value.of("")) ? null : value);
            return isCount ? given.with("count", true) : given;
        }
    }

    final String typeName;
    final Map<String, Member> members = new LinkedHashMap<>();
    private final boolean isItem;

    ObjectMapping(String typeName, boolean isItem) {
        this.typeName = typeName;
        this.isItem = isItem;
    }

    /**
     * Returns the key of a selected field in the answer. Keys are derived so that no alias can collide with a reserved
     * name.
     */
    static String key(String resultKey) {
        return "=" + resultKey;
    }

    List<FieldSelection> selections(List<SelectedField> fields) {
        List<FieldSelection> selections = new ArrayList<>();
        if (isItem) {
            selections.add(new FieldSelection(MARK, "id", ObjectValue.EMPTY, List.of()));
        }
        for (SelectedField field : fields) {
            Member member = members.get(field.getName());
            if (member != null) {
                ObjectMapping inner = member.inner();
                selections.add(new FieldSelection(
                        key(field.getResultKey()),
                        member.name(),
                        member.parameters(field),
                        inner == null
                                ? List.of()
                                : inner.selections(field.getSelectionSet().getImmediateFields())));
            }
        }
        return selections;
    }

    /** Counts the items in an answer to these selections, including embedded items. */
    static long count(Value answer, List<FieldSelection> selections) {
        if (answer instanceof ListValue list) {
            return list.elements().stream()
                    .mapToLong(element -> count(element, selections))
                    .sum();
        }
        long count = 0;
        for (FieldSelection selection : selections) {
            Value member = answer instanceof ObjectValue object ? object.find(selection.key()) : null;
            count += member == null
                    ? 0
                    : selection.key().equals(MARK)
                            ? 1
                            : selection.members().isEmpty() ? 0 : count(member, selection.members());
        }
        return count;
    }
}
