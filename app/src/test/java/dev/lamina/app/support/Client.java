package dev.lamina.app.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Calls a server on this machine. */
public record Client(URI base, List<String> standing) {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    public Client(URI base) {
        this(base, List.of());
    }

    /** One that sends this header with each request. */
    public Client with(String header) {
        return new Client(
                base, Stream.concat(standing.stream(), Stream.of(header)).toList());
    }

    /** @param parameters each as {@code name=value}, not encoded */
    public static String url(String path, String... parameters) {
        return path
                + (parameters.length == 0
                        ? ""
                        : Stream.of(parameters)
                                .map(parameter -> parameter.split("=", 2))
                                .map(pair -> pair[0] + "=" + URLEncoder.encode(pair[1].replace('\'', '"'), UTF_8))
                                .collect(Collectors.joining("&", "?", "")));
    }

    public Response get(String path, String... parameters) {
        return send("GET", url(path, parameters), "");
    }

    public Response post(String path, String body, String... headers) {
        return send("POST", path, body, headers);
    }

    public Response put(String path, String body, String... headers) {
        return send("PUT", path, body, headers);
    }

    public Response patch(String path, String body, String... headers) {
        return send("PATCH", path, body, headers);
    }

    public Response merge(String path, String body) {
        return patch(path, body, "Content-Type: application/merge-patch+json");
    }

    public Response operate(String path, String operations) {
        return patch(path, operations, "Content-Type: application/json-patch+json");
    }

    public Response delete(String path, String... headers) {
        return send("DELETE", path, "", headers);
    }

    public Response send(String method, String target, String body, String... headers) {
        return sendBytes(method, target, body.replace('\'', '"').getBytes(UTF_8), headers);
    }

    public Response sendBytes(String method, String target, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(base + target))
                .timeout(Duration.ofMinutes(1))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        Stream.concat(standing.stream(), Stream.of(headers))
                .map(header -> header.split(": ", 2))
                .forEach(pair -> request.header(pair[0], pair[1]));
        HttpResponse<String> response = HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        String shown = method + " " + target + " " + new String(body, 0, Math.min(body.length, 400), UTF_8);
        return new Response(shown, response.statusCode(), response.headers(), response.body());
    }

    /** Sends text as it is, which no HTTP client would, and gives all that comes back. */
    public String raw(String request) throws IOException {
        try (Socket socket = new Socket(base.getHost(), base.getPort())) {
            socket.setSoTimeout(20_000);
            socket.getOutputStream().write(request.replace("\n", "\r\n").getBytes(UTF_8));
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    /** Sends so many at once, and counts the statuses. */
    public static Map<Integer, Long> race(int copies, IntFunction<Response> request) {
        try (ExecutorService pool = Executors.newVirtualThreadPerTaskExecutor()) {
            return IntStream.range(0, copies)
                    .mapToObj(i -> CompletableFuture.supplyAsync(() -> request.apply(i), pool))
                    .toList()
                    .stream()
                    .collect(Collectors.groupingBy(response -> response.join().status(), Collectors.counting()));
        }
    }
}
