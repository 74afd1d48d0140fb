package dev.lamina.schema.scalar;

import java.security.SecureRandom;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Generates ids that sort in the order in which this process created them. An id has the time in milliseconds, and then
 * a random part that only increases.
 */
public final class IdGenerator {
    private static final int TAIL_BITS = 55;
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final AtomicReference<Stamp> LAST = new AtomicReference<>(new Stamp(0, 0));

    private record Stamp(long millis, long tail) {}

    private IdGenerator() {}

    /** 45 bits of time and the tail, in base 32. */
    public static String compact() {
        Stamp stamp = next();
        return digits(stamp.millis(), 9) + digits(stamp.tail(), 11);
    }

    /** Version 7 of RFC 9562, with the tail as its counter. */
    public static String uuid() {
        Stamp stamp = next();
        long high = stamp.millis() << 16 | 0x7000 | stamp.tail() >>> 43;
        long low = Long.MIN_VALUE | (stamp.tail() & ((1L << 43) - 1)) << 19 | RANDOM.nextInt(1 << 19);
        return new UUID(high, low).toString();
    }

    private static Stamp next() {
        long now = System.currentTimeMillis();
        long random = RANDOM.nextLong();
        return LAST.updateAndGet(last -> {
            long grown = last.tail() + 1 + (random >>> 24);
            if (now <= last.millis() && grown < 1L << TAIL_BITS) {
                return new Stamp(last.millis(), grown);
            }
            // The top bit stays clear, which leaves the tail room to grow.
            return new Stamp(Math.max(now, last.millis() + 1), random >>> (Long.SIZE - TAIL_BITS + 1));
        });
    }

    private static String digits(long value, int width) {
        String digits = Long.toString(value, 32);
        return "0".repeat(width - digits.length()) + digits;
    }
}
