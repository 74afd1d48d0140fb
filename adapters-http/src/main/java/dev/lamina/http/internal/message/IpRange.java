package dev.lamina.http.internal.message;

import dev.lamina.value.Texts;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.Optional;

/** Represents a range of IP addresses, such as {@code 10.0.0.0/8}. */
public record IpRange(InetAddress first, int prefixBits) {
    private static final String OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";

    public static IpRange parse(String text) {
        String[] parts = text.split("/", 2);
        InetAddress address = literal(parts[0]).orElse(null);
        int bits = address == null ? 0 : address.getAddress().length * Byte.SIZE;
        if (address == null
                || (parts.length > 1 && (!parts[1].matches("[0-9]{1,3}") || Integer.parseInt(parts[1]) > bits))) {
            throw new IllegalArgumentException(
                    Texts.quote(text) + " is not an address or a network such as 10.0.0.0/8");
        }
        return new IpRange(address, parts.length > 1 ? Integer.parseInt(parts[1]) : bits);
    }

    /** Parses an IP address without any DNS lookup. A port after the address is ignored. */
    static Optional<InetAddress> literal(String text) {
        String bare = text.replaceFirst("^\\[(.*)](:\\d+)?$", "$1").replaceFirst("^([\\d.]+):\\d+$", "$1");
        try {
            if (bare.matches(OCTET + "(\\." + OCTET + "){3}")) {
                return Optional.of(InetAddress.getAllByName(bare)[0]);
            }
            return bare.matches("[\\p{XDigit}.]*:[\\p{XDigit}:.]*")
                    ? Optional.of(InetAddress.getAllByName("[" + bare + "]")[0])
                    : Optional.empty();
        } catch (UnknownHostException notAnAddress) {
            return Optional.empty();
        }
    }

    boolean contains(InetAddress address) {
        int spare = first.getAddress().length * Byte.SIZE - prefixBits;
        return address.getAddress().length == first.getAddress().length
                && new BigInteger(1, address.getAddress())
                        .shiftRight(spare)
                        .equals(new BigInteger(1, first.getAddress()).shiftRight(spare));
    }
}
