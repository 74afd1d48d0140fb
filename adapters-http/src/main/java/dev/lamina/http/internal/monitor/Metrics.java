package dev.lamina.http.internal.monitor;

import dev.lamina.Api;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.storage.StoreStatistics;
import io.prometheus.metrics.core.metrics.GaugeWithCallback;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.core.metrics.SummaryWithCallback;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.Quantiles;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** Collects the Prometheus metrics that {@code /_metrics} serves. */
final class Metrics {
    private static final Set<String> METHODS = Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");
    private static final double NANOS_PER_SECOND = 1e9;

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Histogram requests = Histogram.builder()
            .name("lamina_request_seconds")
            .help("From a request's headers to the last byte of its answer")
            .labelNames("method", "route", "status")
            .classicOnly()
            .classicUpperBounds(0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10)
            .withoutExemplars()
            .register(registry);

    Metrics(Api api, LoadShedder shedder) {
        SummaryWithCallback.builder()
                .name("lamina_storage_seconds")
                .help("The duration of calls to the stores, including the wait for a connection")
                .labelNames("resource", "operation")
                .callback(report -> api.usage()
                        .calls()
                        .forEach(calls -> report.call(
                                calls.count(),
                                calls.time().toNanos() / NANOS_PER_SECOND,
                                Quantiles.EMPTY,
                                calls.resource(),
                                calls.operation())))
                .register(registry);
        GaugeWithCallback.builder()
                .name("lamina_pool")
                .help("A pool's size, its connections in use, and the calls that wait for one")
                .labelNames("store", "state")
                .callback(report -> api.usage().pools().stream()
                        .collect(Collectors.toMap(StoreStatistics.Pool::store, pool -> pool, (one, other) -> one))
                        .values()
                        .forEach(pool -> {
                            report.call(pool.size(), pool.store(), "size");
                            report.call(pool.busy(), pool.store(), "busy");
                            report.call(pool.waiting(), pool.store(), "waiting");
                        }))
                .register(registry);
        gauge("lamina_requests_under_way", "Requests that count against limits.concurrentRequests", shedder::underWay);
        gauge(
                "lamina_heap_bytes",
                "The heap in use, including garbage that is not yet collected",
                () -> Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory());
    }

    private void gauge(String name, String help, LongSupplier value) {
        GaugeWithCallback.builder()
                .name(name)
                .help(help)
                .callback(report -> report.call((double) value.getAsLong()))
                .register(registry);
    }

    void count(CompletedRequest completed) {
        requests.labelValues(
                        METHODS.contains(completed.method()) ? completed.method() : CompletedRequest.UNKNOWN,
                        completed.route(),
                        Integer.toString(completed.reply().status()))
                .observe(completed.nanos() / NANOS_PER_SECOND);
    }

    Reply reply() {
        MetricSnapshots snapshots = registry.scrape();
        return Reply.bytes(
                200,
                PrometheusTextFormatWriter.CONTENT_TYPE,
                out -> PrometheusTextFormatWriter.create().write(out, snapshots));
    }
}
