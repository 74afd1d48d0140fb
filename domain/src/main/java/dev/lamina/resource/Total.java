package dev.lamina.resource;

/** When a list comes with the count of all matches. */
public enum Total {
    OPT_IN,
    ALWAYS,
    DENIED
}
