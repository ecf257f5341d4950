package dev.homeward.solver.internal.newton;

/**
 * The forces that the edges of a solved {@link Problem} put on their second nodes, and those that pure noise would.
 *
 * <p>For a group of edges whose second node could move on its own, the sum g of their forces is the gradient by that
 * motion. Its covariance under noise is the Schur complement S of the motion, so ½ gᵀS⁻¹g is what the cost would fall
 * by. Drawing noise takes one back-substitution a probe, however many groups there are.
 */
public final class Probes {

    /** A force is x, y and the moment. The real one comes first. */
    public static final int NUMBERS = 3 * (1 + Springs.PROBES);

    private Probes() {}

    /** Adds each edge's forces to the {@link #NUMBERS} sums from its offset on, unless that is negative or the matrix is singular. */
    public static void addTo(Algebra algebra, double[] sums, int[] offsets) {
        algebra.springs()
                .ifPresent(springs -> springs.probe((forces, probe) -> {
                    for (int edge = 0; edge < algebra.problem.edgeCount; edge++) {
                        if (offsets[edge] >= 0) {
                            springs.addForce(edge, forces, 1, sums, offsets[edge] + 3 * probe);
                        }
                    }
                }));
    }
}
