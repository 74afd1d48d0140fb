package dev.lamina.http.internal.message;

import io.helidon.webserver.http.ServerRequest;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The client, as far as trusted proxies tell.
 *
 * @param address for IPv6, that of its /64, all of which one client usually has
 * @param prefix what a proxy took off the front of the path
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
        // Each proxy appends the address that it saw. What stands before the first stranger is that stranger's word.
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
