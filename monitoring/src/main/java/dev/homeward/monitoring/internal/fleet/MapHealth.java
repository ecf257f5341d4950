package dev.homeward.monitoring.internal.fleet;

/** How a map fares, from worst to best. */
public enum MapHealth {
    FAILING,
    WARNING,
    OK
}
