package dev.lamina.query.regex;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds an immutable set of code points, as sorted ranges that are not adjacent. */
record CodePoints(List<Range> ranges) {
    record Range(int first, int last) {}

    static final CodePoints ALL = range(0, Character.MAX_CODE_POINT);

    CodePoints {
        List<Range> merged = new ArrayList<>();
        for (Range range :
                ranges.stream().sorted(Comparator.comparingInt(Range::first)).toList()) {
            if (!merged.isEmpty() && range.first() <= merged.getLast().last() + 1) {
                Range before = merged.removeLast();
                merged.add(new Range(before.first(), Math.max(before.last(), range.last())));
            } else {
                merged.add(range);
            }
        }
        ranges = List.copyOf(merged);
    }

    static CodePoints range(int first, int last) {
        return new CodePoints(List.of(new Range(first, last)));
    }

    /** Builds a set from the first and the last character of each range, as in {@code "09az"}. */
    static CodePoints pairs(String bounds) {
        return new CodePoints(IntStream.range(0, bounds.length() / 2)
                .mapToObj(i -> new Range(bounds.charAt(2 * i), bounds.charAt(2 * i + 1)))
                .toList());
    }

    static CodePoints where(IntPredicate test) {
        List<Range> ranges = new ArrayList<>();
        int first = -1;
        for (int point = 0; point <= Character.MAX_CODE_POINT + 1; point++) {
            boolean inside = point <= Character.MAX_CODE_POINT && test.test(point);
            if (inside && first < 0) {
                first = point;
            } else if (!inside && first >= 0) {
                ranges.add(new Range(first, point - 1));
                first = -1;
            }
        }
        return new CodePoints(ranges);
    }

    private CodePoints union(CodePoints other) {
        return new CodePoints(
                Stream.concat(ranges.stream(), other.ranges.stream()).toList());
    }

    CodePoints complement() {
        List<Range> gaps = new ArrayList<>();
        int next = 0;
        for (Range range : ranges) {
            if (range.first() > next) {
                gaps.add(new Range(next, range.first() - 1));
            }
            next = range.last() + 1;
        }
        if (next <= Character.MAX_CODE_POINT) {
            gaps.add(new Range(next, Character.MAX_CODE_POINT));
        }
        return new CodePoints(gaps);
    }

    /** Removes U+0000 and the surrogates, which no stored text contains and some engines reject in a pattern. */
    CodePoints storable() {
        return complement().union(pairs("\0\0\uD800\uDFFF")).complement();
    }

    /** Adds the other cases of each member, by Unicode's simple case folding. */
    CodePoints folded() {
        List<Range> all = new ArrayList<>(ranges);
        for (Range range : ranges) {
            Cases.ORBITS
                    .subMap(range.first(), true, range.last(), true)
                    .values()
                    .forEach(orbit -> orbit.forEach(point -> all.add(new Range(point, point))));
        }
        return new CodePoints(all);
    }

    /** Built on first use. */
    private static final class Cases {
        static final NavigableMap<Integer, Set<Integer>> ORBITS = orbits();

        private static NavigableMap<Integer, Set<Integer>> orbits() {
            NavigableMap<Integer, Set<Integer>> orbits = new TreeMap<>();
            for (int point = 0; point < 0x20000; point++) {
                int folded = Character.toLowerCase(Character.toUpperCase(point));
                // The dotted and dotless I fold only in Turkic languages.
                if (folded != point && point != 0x130 && point != 0x131) {
                    Set<Integer> orbit = orbits.computeIfAbsent(folded, key -> new HashSet<>(Set.of(key)));
                    orbit.add(point);
                    orbits.put(point, orbit);
                }
            }
            return orbits;
        }
    }
}
