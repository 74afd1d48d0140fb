package dev.lamina.testkit.databases;

import java.security.SecureRandom;
import java.util.Optional;

/** Provides the helpers that the test database servers share. */
final class TestServerSupport {
    private TestServerSupport() {}

    static Optional<String> own(String variable) {
        return Optional.ofNullable(System.getenv(variable)).filter(url -> !url.isBlank());
    }

    static boolean inContainers() {
        return Boolean.getBoolean("lamina.containers");
    }

    static String newName() {
        return "lamina_test_" + Long.toHexString(new SecureRandom().nextLong());
    }

    static void atExit(Runnable cleanUp) {
        Runtime.getRuntime().addShutdownHook(new Thread(cleanUp));
    }
}
