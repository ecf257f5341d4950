package dev.homeward.solver;

/** An event that its map could not use, with the cause for a person to read. */
public record Rejection(Event event, String reason) {}
