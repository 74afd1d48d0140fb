package dev.lamina.query.text;

import dev.lamina.model.Selection;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Parses the fields language. */
final class FieldsParser {
    private final Tokens tokens;

    FieldsParser(Tokens tokens) {
        this.tokens = tokens;
    }

    List<Selection> selections() {
        return tokens.deeper(() -> {
            List<Selection> selections = new ArrayList<>();
            do {
                selections.add(tokens.located(tokens.mark(), selection()));
            } while (tokens.take(','));
            return List.copyOf(selections);
        });
    }

    private Selection selection() {
        boolean every = tokens.take('*');
        String key = every ? Selection.EVERY : name();
        String name = !every && tokens.take(':') ? name() : key;
        ObjectValue parameters = tokens.sees('(') ? tokens.members('(', ')', ":=") : ObjectValue.EMPTY;
        List<Selection> members = List.of();
        if (tokens.take('{')) {
            members = selections();
            if (!tokens.take('}')) {
                throw tokens.expected("',' or '}'");
            }
        }
        return new Selection(key, name, parameters, members);
    }

    private String name() {
        int start = tokens.mark();
        String name = tokens.name();
        Optional<String> flaw = name.equals(Selection.EVERY) ? Optional.of("cannot be \"*\"") : Texts.flaw(name);
        if (flaw.isPresent()) {
            throw tokens.fault(start, "a name " + flaw.get());
        }
        return name;
    }
}
