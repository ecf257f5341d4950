package dev.homeward.solver;

/** One measured angle or distance, with its standard deviation. */
public record Reading(double value, double sigma) {}
