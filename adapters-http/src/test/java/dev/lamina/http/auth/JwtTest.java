package dev.lamina.http.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.error.Failure;
import dev.lamina.error.LaminaException;
import dev.lamina.storage.Caller;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class JwtTest {
    private Instant now = Instant.parse("2030-01-01T00:00:00Z");
    private final InstantSource time = () -> now;
    private final Jwt jwt = Jwt.secret("a-secret-for-tests-0123456789-abcdef", Optional.empty())
            .withClock(time.withZone(ZoneOffset.UTC));

    @Test
    void aTokenThatWasAcceptedStillExpires() {
        String token = jwt.sign(Caller.of("ann"), Duration.ofMinutes(1));
        Credentials credentials = new Credentials(name -> Optional.of("Bearer " + token), "local");
        assertThat(jwt.authenticate(credentials).orElseThrow().subject().asString())
                .isEqualTo("ann");

        // Five seconds are allowed for clocks that differ.
        now = now.plusSeconds(64);
        assertThat(jwt.authenticate(credentials)).isPresent();

        now = now.plusSeconds(2);
        assertThat(catchThrowableOfType(LaminaException.class, () -> jwt.authenticate(credentials))
                        .failure())
                .isEqualTo(Failure.UNAUTHENTICATED);
    }
}
