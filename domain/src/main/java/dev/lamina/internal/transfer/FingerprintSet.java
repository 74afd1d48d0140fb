package dev.lamina.internal.transfer;

import dev.lamina.value.Texts;
import java.util.Arrays;

/** Stores a set of values as eight-byte hashes. Among a million values, two collide in about one of 30 million sets. */
public final class FingerprintSet {
    private long[] slots = new long[1 << 10];
    private int size;

    /** @return whether it is new */
    public boolean add(Object value) {
        if (size > slots.length / 4 * 3) {
            long[] old = slots;
            slots = new long[2 * old.length];
            Arrays.stream(old).filter(print -> print != 0).forEach(print -> slots[slot(print)] = print);
        }
        long print = fingerprint(value);
        int slot = slot(print);
        boolean isNew = slots[slot] == 0;
        slots[slot] = print;
        size += isNew ? 1 : 0;
        return isNew;
    }

    boolean contains(Object value) {
        return slots[slot(fingerprint(value))] != 0;
    }

    private int slot(long print) {
        int slot = (int) (print >>> 1) & (slots.length - 1);
        while (slots[slot] != 0 && slots[slot] != print) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    /** Never returns 0, because 0 marks a free slot. */
    private static long fingerprint(Object value) {
        long print = Long.parseUnsignedLong(Texts.digest(value.toString()), 0, 16, 16);
        return print == 0 ? 1 : print;
    }
}
