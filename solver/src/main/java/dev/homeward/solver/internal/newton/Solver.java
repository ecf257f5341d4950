package dev.homeward.solver.internal.newton;

/** Minimises the cost of the {@link Problem} that it was made for, from that problem's poses and multipliers. */
public interface Solver {
    /**
     * Solves in place. Unless it diverges, the poses end with unit orientation vectors and the multipliers at the
     * paper's estimate. After a divergence both are spoilt.
     *
     * @param here on entry and on return, the result of {@link Evaluation#afresh} at the problem's poses
     */
    Outcome solve(Evaluation here, Tolerance tolerance);
}
