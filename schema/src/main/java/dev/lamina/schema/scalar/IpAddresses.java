package dev.lamina.schema.scalar;

import dev.lamina.error.InvalidValueException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.regex.Pattern;

/** Normalises IP addresses to the form of RFC 5952. */
public final class IpAddresses {
    /** Leading zeros are refused, since some programs read them as octal. */
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

    private static final Pattern V4 = Pattern.compile(OCTET + "(\\." + OCTET + "){3}");
    private static final Pattern V6 = Pattern.compile("(\\p{XDigit}{0,4}:){2,8}(\\p{XDigit}{0,4}|" + V4 + ")");

    private IpAddresses() {}

    /** @throws InvalidValueException unless the text is an address */
    public static String canonical(String text) {
        if (V4.matcher(text).matches()) {
            return text;
        }
        if (!V6.matcher(text).matches()) {
            throw invalid();
        }
        InetAddress address;
        try {
            // In brackets it can only be a literal, so no name is looked up.
            address = InetAddress.getAllByName("[" + text + "]")[0];
        } catch (UnknownHostException wrong) {
            throw invalid();
        }
        return address instanceof Inet4Address
                ? "::ffff:" + address.getHostAddress()
                : shorten(address.getHostAddress());
    }

    /** Replaces the first of the longest runs of two or more zero groups. */
    private static String shorten(String groups) {
        String padded = ":" + groups + ":";
        for (int zeros = 8; zeros >= 2; zeros--) {
            String run = ":0".repeat(zeros) + ":";
            int at = padded.indexOf(run);
            if (at >= 0) {
                return padded.substring(0, at).replaceFirst("^:", "") + "::"
                        + padded.substring(at + run.length()).replaceFirst(":$", "");
            }
        }
        return groups;
    }

    private static InvalidValueException invalid() {
        return new InvalidValueException("not a valid IP address");
    }
}
