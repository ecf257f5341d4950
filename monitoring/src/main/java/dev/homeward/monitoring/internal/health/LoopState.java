package dev.homeward.monitoring.internal.health;

/** What a worker loop is doing. Only a running loop is ready. */
public enum LoopState {
    STARTING("is starting"),
    RESTORING("is restoring saved state"),
    RUNNING("is running"),
    BROKER_UNREACHABLE("cannot reach the broker"),
    STOPPED("has stopped");

    private final String description;

    LoopState(String description) {
        this.description = description;
    }

    String description() {
        return description;
    }
}
