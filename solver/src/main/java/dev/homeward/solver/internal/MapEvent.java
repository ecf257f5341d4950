package dev.homeward.solver.internal;

import dev.homeward.solver.Event;

/** An event and the map that it belongs to. */
public record MapEvent(String map, Event event) {
    public MapEvent {
        Checks.name("map", map);
    }
}
