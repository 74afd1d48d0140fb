package dev.lamina.http.internal.monitor;

import dev.lamina.Api;
import dev.lamina.http.HttpFeatures;
import dev.lamina.http.auth.Authentication;
import dev.lamina.http.internal.limit.LoadShedder;
import dev.lamina.http.internal.message.Reply;
import dev.lamina.http.internal.message.Request;
import dev.lamina.storage.Caller;
import java.util.Optional;
import java.util.function.Supplier;

/** Counts and logs requests, and answers for {@code /_metrics} and {@code /_logs}. */
public final class RequestMonitor {
    private final HttpFeatures features;
    private final boolean hasAdmin;
    private final Optional<Metrics> metrics;
    private final Optional<RecentLogLines> log;

    public RequestMonitor(Api api, HttpFeatures features, Authentication authentication, LoadShedder shedder) {
        this.features = features;
        this.hasAdmin = authentication.isOn();
        this.metrics = features.hasMetrics() ? Optional.of(new Metrics(api, shedder)) : Optional.empty();
        this.log = hasAdmin ? Optional.of(RecentLogLines.ofProcess()) : Optional.empty();
    }

    public void record(Supplier<CompletedRequest> answered) {
        if (metrics.isPresent() || features.accessLog().isPresent()) {
            CompletedRequest completed = answered.get();
            metrics.ifPresent(counts -> counts.count(completed));
            features.accessLog().ifPresent(lines -> lines.accept(completed));
        }
    }

    public Reply metrics(Request request) {
        requireAdmin(request.caller());
        return metrics.orElseThrow().reply().with("Cache-Control", "no-store");
    }

    public Reply logs(Request request) {
        requireAdmin(request.caller());
        if (!request.isRead()) {
            log.orElseThrow().change(request.body().object());
        }
        return Reply.of(200, log.orElseThrow().show()).with("Cache-Control", "no-store");
    }

    private void requireAdmin(Caller caller) {
        if (hasAdmin && !caller.roles().contains(features.adminRole())) {
            throw caller.refusal("This takes the role " + features.adminRole());
        }
    }
}
