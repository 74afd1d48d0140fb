package dev.lamina.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.lamina.error.RetryLaterException;
import org.junit.jupiter.api.Test;

class OutageGuardTest {
    private final OutageGuard outage = new OutageGuard();

    @Test
    void whileOneCallerTriesAgainOthersAreRefusedAndThenAllMay() {
        assertThatThrownBy(() -> outage.connect(() -> {
                    throw new IllegalStateException();
                }))
                .hasMessage("The store is not available");

        assertThat(outage.connect(
                        () -> catchThrowableOfType(RetryLaterException.class, () -> outage.connect(() -> "second"))))
                .isNotNull();
        assertThat(outage.connect(() -> outage.connect(() -> "both"))).isEqualTo("both");
    }
}
