package dev.lamina.app;

/** Keeps passwords out of messages that repeat what the user typed. */
final class PasswordMasking {
    private PasswordMasking() {}

    static String withoutPasswords(String message) {
        return message.replaceAll("://[^\\s]*@", "://***@").replaceAll("(?i)(password=)[^&\\s']*", "$1***");
    }
}
