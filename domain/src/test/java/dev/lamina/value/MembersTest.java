package dev.lamina.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class MembersTest {
    @Test
    void anObjectOfAnySizeBehavesAsAnOrderedMapThatNeverChanges() {
        Random random = new Random(1);
        Map<String, Value> model = new LinkedHashMap<>();
        ObjectValue object = ObjectValue.EMPTY;
        for (int i = 0; i < 1_000; i++) {
            String key = "k" + random.nextInt(26);
            Map<String, Value> earlier = Map.copyOf(model);
            ObjectValue before = object;
            if (random.nextInt(3) == 0) {
                model.remove(key);
                object = object.without(key);
            } else {
                model.put(key, Value.of(i));
                object = object.with(key, i);
            }
            assertThat(object.members()).containsExactlyEntriesOf(model).hasSameHashCodeAs(model);
            assertThat(object.find(key)).isEqualTo(model.get(key));
            assertThat(earlier).isEqualTo(before.members());
        }
        assertThatThrownBy(object.members()::clear).isInstanceOf(UnsupportedOperationException.class);
    }
}
