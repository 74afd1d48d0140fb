package dev.lamina.internal.backup;

import dev.lamina.storage.Item;
import dev.lamina.value.BooleanValue;
import dev.lamina.value.DoubleValue;
import dev.lamina.value.IntegerValue;
import dev.lamina.value.ListValue;
import dev.lamina.value.NullValue;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.StringValue;
import dev.lamina.value.TimeValue;
import dev.lamina.value.Value;
import java.util.Map;

/**
 * Sums up items so that the result is the same on every store. It depends on neither the order of items and members nor on
 * whether a time is stored as text. It is part of the archive's format, and finds accidents but not forgeries.
 */
final class ItemChecksum {
    private long items;
    private long sum;

    void add(Item item) {
        items++;
        sum += mix(mix(of(item.document()), of(item.tag())), item.updated().toEpochMilli());
    }

    ArchiveRecord.TableEnd result() {
        return new ArchiveRecord.TableEnd(items, sum);
    }

    private static long of(Value value) {
        return switch (value) {
            case NullValue ignored -> 1;
            case BooleanValue flag -> flag.value() ? 2 : 3;
            case IntegerValue integer -> mix(4, integer.value());
            case DoubleValue number -> mix(5, Double.doubleToLongBits(number.value()));
            case StringValue text -> of(text.value());
            case TimeValue time -> of(time.text());
            case ListValue list -> {
                long hash = 6;
                for (Value element : list.elements()) {
                    hash = mix(hash, of(element));
                }
                yield hash;
            }
            case ObjectValue object -> {
                long hash = 7;
                for (Map.Entry<String, Value> member : object.members().entrySet()) {
                    hash += mix(of(member.getKey()), of(member.getValue()));
                }
                yield hash;
            }
        };
    }

    private static long of(String text) {
        long hash = 8;
        for (int i = 0; i < text.length(); i++) {
            hash = mix(hash, text.charAt(i));
        }
        return hash;
    }

    private static long mix(long hash, long next) {
        long mixed = (Long.rotateLeft(hash, 23) + next) * 0x9e3779b97f4a7c15L;
        return mixed ^ (mixed >>> 29);
    }
}
