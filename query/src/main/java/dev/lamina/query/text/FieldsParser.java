package dev.lamina.query.text;

import dev.lamina.model.FieldSelection;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Parses the fields language. */
final class FieldsParser {
    private final Tokenizer tokens;

    FieldsParser(Tokenizer tokens) {
        this.tokens = tokens;
    }

    List<FieldSelection> selections() {
        return tokens.nested(() -> {
            List<FieldSelection> selections = new ArrayList<>();
            do {
                selections.add(tokens.located(tokens.mark(), selection()));
            } while (tokens.take(','));
            return List.copyOf(selections);
        });
    }

    private FieldSelection selection() {
        boolean every = tokens.take('*');
        String key = every ? FieldSelection.EVERY : name();
        String name = !every && tokens.take(':') ? name() : key;
        ObjectValue parameters = tokens.nextIs('(') ? tokens.members('(', ')', ":=") : ObjectValue.EMPTY;
        List<FieldSelection> members = List.of();
        if (tokens.take('{')) {
            members = selections();
            if (!tokens.take('}')) {
                throw tokens.expected("',' or '}'");
            }
        }
        return new FieldSelection(key, name, parameters, members);
    }

    private String name() {
        int start = tokens.mark();
        String name = tokens.name();
        Optional<String> flaw = name.equals(FieldSelection.EVERY) ? Optional.of("cannot be \"*\"") : Texts.flaw(name);
        if (flaw.isPresent()) {
            throw tokens.fault(start, "a name " + flaw.get());
        }
        return name;
    }
}
