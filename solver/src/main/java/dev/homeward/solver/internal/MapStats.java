package dev.homeward.solver.internal;

/**
 * The size and fit of a map after a batch.
 *
 * @param poses held now, so without the retired ones
 * @param waiting events, with the {@code unplaced} sightings that wait for their landmark's place
 * @param discounted the measurements held now that the robust loss discounts
 * @param costPerDegreeOfFreedom twice the cost over the redundant readings: near 1 when the stated noise is right,
 *     and 0 while nothing is redundant
 */
public record MapStats(
        int robots,
        int poses,
        int measurements,
        int waiting,
        int discounted,
        double costPerDegreeOfFreedom,
        int keptPoses,
        int landmarks,
        int untiedRobots,
        int unplaced) {}
