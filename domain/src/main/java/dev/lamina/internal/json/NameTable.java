package dev.lamina.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;

/** Finds the members with given names in an encoded object, in one pass and without decoding its keys. */
final class NameTable {
    /** No member is the root of its document, so the root's node can mark an absent one. */
    static final int ABSENT = EncodedDocument.ROOT;

    private final byte[][] names;

    /** Is a hash table with linear probing. An entry is one more than the index of a name, or 0 if it is free. */
    private final int[] table;

    NameTable(List<String> names) {
        this.names = names.stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
        this.table = new int[Integer.highestOneBit(names.size() + 1) * 4];
        for (int i = 0; i < names.size(); i++) {
            int slot = slotOf(hash(this.names[i], 0, this.names[i].length));
            while (table[slot] != 0) {
                slot = slotOf(slot + 1);
            }
            table[slot] = i + 1;
        }
    }

    /** Looks at three bytes only, because a match is confirmed anyway. */
    static int hash(byte[] text, int start, int end) {
        return start == end
                ? 0
                : ((text[start] * 31 + text[(start + end) >>> 1]) * 31 + text[end - 1]) * 31 + end - start;
    }

    private int slotOf(int hash) {
        return hash & (table.length - 1);
    }

    /** Returns the node of the member with each name, or {@link #ABSENT}. */
    int[] locate(EncodedDocument document, int object) {
        int[] nodes = new int[names.length];
        for (int node = EncodedDocument.firstInside(object), end = document.next(object);
                node < end;
                node = document.next(node)) {
            for (int slot = slotOf(document.keyHash(node)); table[slot] != 0; slot = slotOf(slot + 1)) {
                if (document.hasKey(node, names[table[slot] - 1])) {
                    nodes[table[slot] - 1] = node;
                    break;
                }
            }
        }
        return nodes;
    }
}
