package dev.lamina.http.internal.message;

import io.helidon.webserver.http.ServerRequest;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Identifies the client of a request, taking the headers of trusted proxies into account.
 *
 * @param address the client's address; for IPv6 its /64 network, because one client usually has all of it
 * @param prefix the path prefix that a proxy removed
 */
public record RemoteClient(String address, boolean secure, String prefix) {
    private static final int IPV6_NETWORK_BYTES = 8;

    public static RemoteClient of(ServerRequest request, RequestHeaders headers, List<IpRange> proxies) {
        if (!(request.remotePeer().address() instanceof InetSocketAddress socket)) {
            return new RemoteClient("local", request.isSecure(), "");
        }
        InetAddress client = socket.getAddress();
        Predicate<InetAddress> trusted = address -> proxies.stream().anyMatch(network -> network.contains(address));
        if (!trusted.test(client)) {
            return new RemoteClient(name(client), request.isSecure(), "");
        }
        // Each proxy appends the address that it saw. Entries to the left of the nearest untrusted address may be
        // forged.
        for (String hop : List.of(headers.find("X-Forwarded-For").orElse("").split(",", -1))
                .reversed()) {
            Optional<InetAddress> earlier = IpRange.literal(hop.strip());
            if (earlier.isEmpty() || !trusted.test(client)) {
                break;
            }
            client = earlier.get();
        }
        return new RemoteClient(
                name(client),
                headers.find("X-Forwarded-Proto")
                        .map(protocol -> protocol.strip().equalsIgnoreCase("https"))
                        .orElse(request.isSecure()),
                headers.find("X-Forwarded-Prefix")
                        .filter(RequestTarget::isBasePath)
                        .orElse("")
                        .replaceFirst("/$", ""));
    }

    private static String name(InetAddress address) {
        byte[] bytes = address.getAddress();
        return bytes.length > IPV6_NETWORK_BYTES
                ? HexFormat.of().formatHex(bytes, 0, IPV6_NETWORK_BYTES)
                : address.getHostAddress();
    }
}
