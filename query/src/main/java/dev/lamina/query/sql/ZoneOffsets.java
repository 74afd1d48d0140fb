package dev.lamina.query.sql;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.List;
import java.util.StringJoiner;

/**
 * Writes a time zone's offsets as PostgreSQL arrays. The database's own zones are not used, because their names and their rules
 * differ from Java's, and from one server to the next.
 */
final class ZoneOffsets {
    /** The calendar repeats after 400 years, with its weekdays. So do the yearly rules of a zone. */
    static final long CYCLE_DAYS = 146_097;

    private static final long CYCLE_SECONDS = CYCLE_DAYS * 86_400;

    private ZoneOffsets() {}

    /** Returns the offset in seconds at an instant, which is an expression of epoch seconds. */
    static String at(String seconds, ZoneId zone) {
        ZoneRules rules = zone.getRules();
        List<ZoneOffsetTransition> listed = rules.getTransitions();
        int first = rules.getOffset(Instant.MIN).getTotalSeconds();
        if (listed.isEmpty()) {
            return Integer.toString(first);
        }
        long cycleStart =
                listed.getLast().getInstant().plus(Duration.ofDays(2 * 366)).getEpochSecond();
        StringJoiner changes = new StringJoiner(",", "'{", "}'::bigint[]");
        StringJoiner offsets = new StringJoiner(",", "('{", "}'::int[])").add(Integer.toString(first));
        for (ZoneOffsetTransition change = listed.getFirst();
                change != null && change.toEpochSecond() < cycleStart + CYCLE_SECONDS;
                change = rules.nextTransition(change.getInstant())) {
            changes.add(Long.toString(change.toEpochSecond()));
            offsets.add(Integer.toString(change.getOffsetAfter().getTotalSeconds()));
        }
        // Before the cycle's start the remainder is negative, and the instant itself is the lesser.
        String inFirstCycle = "least(" + seconds + ", " + cycleStart + " + (" + seconds + " - (" + cycleStart + ")) % "
                + CYCLE_SECONDS + ")";
        return offsets + "[1 + width_bucket(" + inFirstCycle + ", " + changes + ")]";
    }
}
