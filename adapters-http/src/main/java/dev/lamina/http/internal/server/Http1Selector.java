package dev.lamina.http.internal.server;

import io.helidon.common.buffers.BufferData;
import io.helidon.common.buffers.DataReader;
import io.helidon.common.buffers.DataWriter;
import io.helidon.common.socket.HelidonSocket;
import io.helidon.common.socket.PeerInfo;
import io.helidon.webserver.ConnectionContext;
import io.helidon.webserver.ListenerContext;
import io.helidon.webserver.ProtocolConfigs;
import io.helidon.webserver.ProxyProtocolData;
import io.helidon.webserver.http1.Http1Config;
import io.helidon.webserver.http1.Http1ConnectionProvider;
import io.helidon.webserver.spi.ServerConnection;
import io.helidon.webserver.spi.ServerConnectionSelector;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.stream.IntStream;

/** Serves each HTTP/1 connection with Helidon's own implementation, which reads its bytes through {@link Http10Translator}. */
final class Http1Selector implements ServerConnectionSelector {
    private final Http1Config config;
    private final Map<ListenerContext, ServerConnectionSelector> byListener = new ConcurrentHashMap<>();

    Http1Selector(Http1Config config) {
        this.config = config;
    }

    @Override
    public int bytesToIdentifyConnection() {
        return 0;
    }

    /** Helidon asks this only where a server also has other protocols. */
    @Override
    public Support supports(BufferData data) {
        int end = data.indexOf((byte) '\n');
        StringBuilder line = new StringBuilder();
        IntStream.range(0, end).forEach(i -> line.append((char) data.get(i)));
        return end < 0 || line.toString().matches("(?s).* HTTP/1\\.[01]\r") ? Support.SUPPORTED : Support.UNSUPPORTED;
    }

    @Override
    public Set<String> supportedApplicationProtocols() {
        return Set.of("http/1.1");
    }

    @Override
    public ServerConnection connection(ConnectionContext context) {
        return byListener
                .computeIfAbsent(context.listenerContext(), this::helidonSelector)
                .connection(
                        new Translated(context, DataReader.create(new Http10Translator(context.dataReader(), config))));
    }

    /** The provider adds the upgrades that the server is set up for, such as WebSocket. */
    private ServerConnectionSelector helidonSelector(ListenerContext listener) {
        return new Http1ConnectionProvider()
                .create(
                        listener.config().name(),
                        config,
                        ProtocolConfigs.create(listener.config().protocols()));
    }

    /** Wraps a connection with another reader. */
    private record Translated(ConnectionContext original, DataReader dataReader) implements ConnectionContext {

        @Override
        public ListenerContext listenerContext() {
            return original.listenerContext();
        }

        @Override
        public ExecutorService executor() {
            return original.executor();
        }

        @Override
        public DataWriter dataWriter() {
            return original.dataWriter();
        }

        @Override
        public io.helidon.webserver.Router router() {
            return original.router();
        }

        @Override
        public Optional<ProxyProtocolData> proxyProtocolData() {
            return original.proxyProtocolData();
        }

        @Override
        public HelidonSocket serverSocket() {
            return original.serverSocket();
        }

        @Override
        public PeerInfo remotePeer() {
            return original.remotePeer();
        }

        @Override
        public PeerInfo localPeer() {
            return original.localPeer();
        }

        @Override
        public boolean isSecure() {
            return original.isSecure();
        }

        @Override
        public String socketId() {
            return original.socketId();
        }

        @Override
        public String childSocketId() {
            return original.childSocketId();
        }
    }
}
