package dev.lamina.examples;

import static dev.lamina.call.Options.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.lamina.Api;
import dev.lamina.Endpoint;
import dev.lamina.call.Answer;
import dev.lamina.error.LaminaException;
import dev.lamina.value.ObjectValue;
import dev.lamina.value.Value;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class OrdersTest {
    @Test
    void aHoldLapsesAfterItsTtl() {
        AtomicLong seconds = new AtomicLong();
        InstantSource source = () -> Instant.ofEpochSecond(seconds.get());
        Clock clock = source.withZone(ZoneOffset.UTC);
        try (Api api = Api.builder()
                .storage("memory:")
                .clock(clock)
                .resource(Orders.holds(clock))
                .open()) {
            Answer hold = api.resource("holds").create(ObjectValue.of("ttl", 60));
            assertThat(hold.document().get("expiresAt")).isEqualTo(Value.of(Instant.ofEpochSecond(60)));

            seconds.set(60);
            assertThat(api.resource("holds").list(options()).items()).isEmpty();
        }
    }

    @Test
    void anOrderIsCancelledOnce() {
        try (Api api =
                Api.builder().storage("memory:").resource(Orders.orders()).open()) {
            Endpoint orders = api.resource("orders");
            Value id = orders.create(ObjectValue.EMPTY).id();

            assertThat(orders.act(id, "cancel", ObjectValue.of("reason", "late"), options()))
                    .contains(ObjectValue.of("refunded", true));
            assertThat(orders.read(id).document())
                    .isEqualTo(ObjectValue.of("id", id, "state", "cancelled", "reason", "late"));
            assertThatThrownBy(() -> orders.act(id, "cancel", ObjectValue.of("reason", "again"), options()))
                    .isInstanceOf(LaminaException.class);
        }
    }
}
