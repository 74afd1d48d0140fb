package dev.lamina.http;

import dev.lamina.Api;
import dev.lamina.http.auth.Authentication;
import java.util.Optional;

/** Counts and logs requests, and answers for {@code /_metrics} and {@code /_logs}. */
final class Monitor {
    private final HttpFeatures features;
    private final Optional<Metrics> metrics;

    /** Only where there is authentication, and so can be an admin. */
    private final Optional<RecentLog> log;

    Monitor(Api api, HttpFeatures features, Authentication authentication, Shedding shedding) {
        this.features = features;
        this.metrics = features.metrics ? Optional.of(new Metrics(api, shedding)) : Optional.empty();
        this.log = authentication.isOn() ? Optional.of(RecentLog.ofProcess()) : Optional.empty();
    }

    void note(Visit visit) {
        metrics.ifPresent(counts -> counts.count(visit));
        features.accessLog.accept(visit);
    }

    boolean serves(Route route) {
        return (route instanceof Route.Numbers ? metrics : log).isPresent();
    }

    Reply answer(Request request, Route route) {
        if (log.isPresent() && !request.caller().roles().contains(features.adminRole)) {
            throw request.caller().refusal("This takes the role " + features.adminRole);
        }
        if (!request.isRead()) {
            log.orElseThrow().change(request.body().object());
        }
        return (route instanceof Route.Numbers
                        ? metrics.orElseThrow().reply()
                        : Reply.of(200, log.orElseThrow().show()))
                .with("Cache-Control", "no-store");
    }
}
