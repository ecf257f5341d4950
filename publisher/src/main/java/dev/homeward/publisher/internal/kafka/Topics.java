package dev.homeward.publisher.internal.kafka;

import java.util.List;

/** The names of the four topics. */
public record Topics(String prefix) {
    public String events() {
        return prefix + ".events";
    }

    public String trajectories() {
        return prefix + ".trajectories";
    }

    public String rejected() {
        return prefix + ".rejected";
    }

    public String state() {
        return prefix + ".state";
    }

    public List<String> all() {
        return List.of(events(), trajectories(), rejected(), state());
    }
}
