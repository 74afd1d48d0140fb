package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.http.auth.Authentication;
import dev.lamina.storage.Caller;
import java.util.Optional;
import java.util.function.Supplier;

/** Counts and logs requests, and answers for {@code /_metrics} and {@code /_logs}. */
final class Monitor {
    private final HttpFeatures features;
    private final boolean hasAdmin;
    private final Optional<Metrics> metrics;
    private final Optional<RecentLog> log;

    Monitor(Api api, HttpFeatures features, Authentication authentication, Shedding shedding) {
        this.features = features;
        this.hasAdmin = authentication.isOn();
        this.metrics = features.metrics ? Optional.of(new Metrics(api, shedding)) : Optional.empty();
        this.log = hasAdmin ? Optional.of(RecentLog.ofProcess()) : Optional.empty();
    }

    void note(Supplier<Visit> answered) {
        if (metrics.isPresent() || features.accessLog.isPresent()) {
            Visit visit = answered.get();
            metrics.ifPresent(counts -> counts.count(visit));
            features.accessLog.ifPresent(lines -> lines.accept(visit));
        }
    }

    Reply metrics(Request request) {
        requireAdmin(request.caller());
        return metrics.orElseThrow().reply().with("Cache-Control", "no-store");
    }

    Reply logs(Request request) {
        requireAdmin(request.caller());
        if (!request.isRead()) {
            log.orElseThrow().change(request.body().object());
        }
        return Reply.of(200, log.orElseThrow().show()).with("Cache-Control", "no-store");
    }

    private void requireAdmin(Caller caller) {
        if (hasAdmin && !caller.roles().contains(features.adminRole)) {
            throw caller.refusal("This takes the role " + features.adminRole);
        }
    }
}
