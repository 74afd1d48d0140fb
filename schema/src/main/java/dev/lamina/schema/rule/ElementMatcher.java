package dev.lamina.schema.rule;

import dev.lamina.shape.Forms;
import dev.lamina.shape.PatchOrigins;
import dev.lamina.shape.Shape;
import dev.lamina.value.ListValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import dev.lamina.value.ValueOrder;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Matches each element of a sent array to a stored element, so that hidden and read-only fields stay with their
 * element. A patch records the match. Otherwise elements match by their {@code id} field, then by equal visible
 * content, and then by position.
 */
final class ElementMatcher {
    private final List<Value> sent;
    private final List<Value> stored;
    private final Map<Integer, Value> pairs = new HashMap<>();
    private final Map<Integer, Integer> indexes = new HashMap<>();
    private final BitSet claimed = new BitSet();

    private ElementMatcher(ListValue sent, ListValue stored) {
        this.sent = sent.elements();
        this.stored = stored.elements();
    }

    /** Returns the stored element for each index of the sent array that has one. */
    static Map<Integer, Value> of(ListValue sent, ListValue stored, ValidationContext validation) {
        ElementMatcher pairing = new ElementMatcher(sent, stored);
        PatchOrigins patchOrigins = validation.change().patchOrigins();
        Shape items = Forms.orAny(validation.shape().items());
        Function<Value, @Nullable Value> look = element -> Forms.visible(items, element);
        if (identitySet(List.of(stored)).contains(patchOrigins.origin(sent))) {
            pairing.byLineage(patchOrigins);
            pairing.by(element -> element.kind().isScalar() ? element : null, look);
        } else {
            if (items.fields().containsKey("id")) {
                pairing.by(ElementMatcher::id, element -> id(look.apply(element)));
            }
            pairing.by(element -> element, look);
            pairing.byPosition(items.fields().containsKey("id"));
        }
        return pairing.pairs;
    }

    static Set<@Nullable Value> identitySet(Collection<Value> values) {
        Set<@Nullable Value> set = Collections.newSetFromMap(new IdentityHashMap<>());
        set.addAll(values);
        return set;
    }

    private static @Nullable Value id(@Nullable Value element) {
        return element instanceof ObjectValue object ? object.find("id") : null;
    }

    /**
     * An element that was moved here from another array keeps no hidden fields, because that array may hide different
     * ones.
     */
    private void byLineage(PatchOrigins patchOrigins) {
        Set<@Nullable Value> own = identitySet(stored);
        for (int i = 0; i < sent.size(); i++) {
            Value origin = patchOrigins.origin(sent.get(i));
            if (origin != null && own.contains(origin)) {
                pairs.put(i, origin);
            }
        }
    }

    private void by(Function<Value, @Nullable Value> keyOfSent, Function<Value, @Nullable Value> keyOfStored) {
        Map<Value, Deque<Integer>> free = new TreeMap<>(ValueOrder::compare);
        for (int i = claimed.nextClearBit(0); i < stored.size(); i = claimed.nextClearBit(i + 1)) {
            Value key = keyOfStored.apply(stored.get(i));
            if (key != null) {
                free.computeIfAbsent(key, first -> new ArrayDeque<>(1)).add(i);
            }
        }
        for (int i = 0; i < sent.size(); i++) {
            Value key = pairs.containsKey(i) ? null : keyOfSent.apply(sent.get(i));
            Deque<Integer> candidates = key == null ? null : free.get(key);
            if (candidates != null && !candidates.isEmpty()) {
                pair(i, candidates.remove());
            }
        }
    }

    /**
     * A run of edited elements matches the stored run at the same position. If the runs differ in length, a match would
     * be a guess, so there is none.
     */
    private void byPosition(boolean haveIds) {
        int storedFrom = 0;
        for (int from = 0; from < sent.size(); ) {
            if (pairs.containsKey(from)) {
                storedFrom = indexes.getOrDefault(from++, 0) + 1;
                continue;
            }
            int to = from;
            while (to < sent.size() && !pairs.containsKey(to)) {
                to++;
            }
            int storedTo = claimed.nextSetBit(storedFrom) < 0 ? stored.size() : claimed.nextSetBit(storedFrom);
            for (int i = 0; storedTo - storedFrom == to - from && i < to - from; i++) {
                if (!haveIds || id(stored.get(storedFrom + i)) == null) {
                    pair(from + i, storedFrom + i);
                }
            }
            from = to;
        }
    }

    private void pair(int sentIndex, int storedIndex) {
        pairs.put(sentIndex, stored.get(storedIndex));
        indexes.put(sentIndex, storedIndex);
        claimed.set(storedIndex);
    }
}
