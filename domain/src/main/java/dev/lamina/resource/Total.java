package dev.lamina.resource;

/** Says when a list includes the count of all matches. */
public enum Total {
    OPT_IN,
    ALWAYS,
    DENIED
}
