package dev.lamina.http.internal.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.lamina.error.LaminaException;
import dev.lamina.error.RetryLaterException;
import dev.lamina.resource.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoadShedderTest {
    private static final long MEGABYTE = 1 << 20;

    private final LoadShedder shedder = new LoadShedder(Limits.DEFAULT, 100 * MEGABYTE);

    @Test
    void ofGrowingAnswersOneIsCompletedAndTheOthersAreToldToRetry() {
        List<LoadShedder.Permit> growing = new ArrayList<>(
                Stream.generate(() -> shedder.new Permit()).limit(32).toList());
        for (int megabytes = 0; megabytes < 75; megabytes++) {
            growing.removeIf(
                    permit -> catchThrowable(() -> permit.reserveForAnswer(MEGABYTE)) instanceof RetryLaterException);
        }

        assertThat(growing).hasSize(1);
        assertThatCode(() -> shedder.new Permit().reserveForAnswer(MEGABYTE / 4))
                .doesNotThrowAnyException();
        assertThatThrownBy(() -> shedder.new Permit().reserveForAnswer(2 * MEGABYTE))
                .isInstanceOf(RetryLaterException.class);
        growing.getFirst().close();
        assertThatCode(() -> shedder.new Permit().reserveForAnswer(75 * MEGABYTE))
                .doesNotThrowAnyException();
    }

    @Test
    void anAnswerThatCanNeverFitIsRefusedForGood() {
        assertThatThrownBy(() -> shedder.new Permit().reserveForAnswer(81 * MEGABYTE))
                .isInstanceOfSatisfying(LaminaException.class, refusal -> {
                    assertThat(refusal.failure().status()).isEqualTo(422);
                    assertThat(refusal.issues().get("limit"))
                            .singleElement()
                            .asString()
                            .contains("100 MiB");
                });
    }
}
