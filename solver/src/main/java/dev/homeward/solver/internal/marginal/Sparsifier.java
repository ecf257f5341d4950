package dev.homeward.solver.internal.marginal;

import dev.homeward.solver.internal.newton.Gate;
import dev.homeward.solver.internal.newton.Matrix3;
import dev.homeward.solver.internal.sparse.DisjointSets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Replaces a dense Gaussian p by a few {@link Relation}s, whose Gaussian q has the least divergence KL(p ‖ q).
 *
 * <p>It starts from the summaries that exist and a Chow-Liu tree, and adds the pairs that gain most. Each relation's
 * information is then fitted with the others held (factor descent). Last, their values are set to pull on the
 * variables as p does, so the map's optimum stays where it is, however coarse the information.
 */
final class Sparsifier {
    /**
     * In nats, for a further pair and for a further descent. What each sweep loses adds up over a map's life: at 0.02, σ
     * was over 15 % off on a fifth of the random sites.
     */
    private static final double LEAST_GAIN = 0.001;

    private static final int MOST_EXTRAS_A_VARIABLE = 6;
    private static final int MOST_DESCENTS = 20;
    private static final int ROUNDS_OF_PULL = 3;

    /** An adjustment that gains less is not worth its update of q. */
    private static final double NEGLIGIBLE_GAIN = LEAST_GAIN / 10;

    /**
     * Added to both p and q, as a share of each diagonal, so that what is not determined has a finite variance. Ranges
     * alone leave much undetermined, and at 1e-12 rounding in those directions made σ 15 times too large.
     */
    private static final double REGULARISER = 1e-8;

    /** Guards against rounding where p is nearly singular. */
    private static final double FIRST_STIFFNESS = 1e-10;

    private static final double LAST_STIFFNESS = 1e6;
    private static final double LEAST_INFORMATION = 1e-24;

    /** Where q has less than this share of p's information, its values do not try to make up for that. */
    private static final double LEAST_SHARE_FOR_PULL = 0.01;

    /** A relation, and the Cholesky factor of its covariance under p. */
    private record Target(Relation relation, Matrix3 root) {}

    /** A relation's best information, and the matrix K of the update Σ −= Σ Jᵀ K J Σ that goes with it. */
    private record Adjustment(Target target, double gain, Matrix3 information, Matrix3 update) {}

    private final int unknowns;
    private final DMatrixRMaj common;
    private final DMatrixRMaj informationOfP;
    private final double[] pull;
    private final double replacedCost;
    private final List<Target> chosen = new ArrayList<>();
    private final DMatrixRMaj covarianceOfP;
    private DMatrixRMaj covarianceOfQ;

    /**
     * Sets p to the sum of the three.
     *
     * @param context the measurements within the front that stay as they are, and so belong to q too
     * @param gauge the slot to hold, or NONE
     */
    Sparsifier(Front front, Front context, List<Relation> summaries, int gauge) {
        unknowns = 3 * front.size();
        common = context.hessian;
        informationOfP = CommonOps_DDRM.extract(front.hessian, 0, unknowns, 0, unknowns);
        pull = Arrays.copyOf(front.gradient, unknowns);
        replacedCost = front.cost
                + summaries.stream().mapToDouble(summary -> summary.oldCost).reduce(0, Double::sum);
        CommonOps_DDRM.addEquals(informationOfP, common);
        for (Relation summary : summaries) {
            summary.addInformationTo(informationOfP);
            summary.addOldPullTo(pull);
        }
        double[] scale = new double[unknowns];
        Arrays.setAll(scale, i -> front.magnitude[i] + Math.abs(informationOfP.get(i, i)));
        for (int i = 0; i < unknowns; i++) {
            double ofAxis = i % 3 == 2 ? scale[i] : scale[i - i % 3] + scale[i - i % 3 + 1];
            double amount = (i / 3 == gauge ? 1 : REGULARISER) * ofAxis + LEAST_INFORMATION;
            common.add(i, i, amount);
            informationOfP.add(i, i, amount);
        }
        covarianceOfP = invert(informationOfP);
        covarianceOfQ = covarianceOfP;
        summaries.forEach(summary -> chosen.add(target(summary)));
    }

    /** Returns the relations that stand for p, the given summaries among them unless they have become useless. */
    List<Relation> choose(List<Relation> candidates) {
        List<Target> others = spanWithTree(candidates);
        invertQ();
        descend();
        addExtras(others);
        // The first adjustments are large, and leave their rounding in q's covariance.
        invertQ();
        int descents = 1;
        while (descend() > LEAST_GAIN && descents < MOST_DESCENTS) {
            descents++;
        }
        List<Relation> relations = withoutUseless();
        // Where p is nearly singular, the least pull beside its range would be answered by enormous residuals.
        for (double stiffness = 0; !matchPull(relations, stiffness) && stiffness < LAST_STIFFNESS; ) {
            stiffness = Math.max(FIRST_STIFFNESS, 30 * stiffness);
        }
        return relations;
    }

    private Target target(Relation relation) {
        return new Target(relation, relation.covariance(covarianceOfP).cholesky());
    }

    /** Kruskal's algorithm, on the fullest and then the most certain relations. Returns the rest. */
    private List<Target> spanWithTree(List<Relation> candidates) {
        DisjointSets trees = new DisjointSets(unknowns / 3 + 1);
        chosen.forEach(target -> connect(trees, target.relation()));
        List<Target> others = new ArrayList<>();
        Comparator<Target> order = Comparator.<Target>comparingInt(target -> -target.relation().readings)
                .thenComparingDouble(target -> target.root().diagonalProduct());
        for (Target target : candidates.stream().map(this::target).sorted(order).toList()) {
            if (connect(trees, target.relation())) {
                adjust(target, Matrix3.ZERO).ifPresent(alone -> target.relation().information = alone.information());
                chosen.add(target);
            } else {
                others.add(target);
            }
        }
        return others;
    }

    private static boolean connect(DisjointSets sets, Relation relation) {
        return sets.join(relation.fromSlot + 1, relation.toSlot + 1);
    }

    private void invertQ() {
        covarianceOfQ =
                invert(informationOf(chosen.stream().map(Target::relation).toList(), common.copy()));
    }

    /** Returns what it has gained. */
    private double descend() {
        double gain = 0;
        for (Target target : chosen) {
            Adjustment adjustment = adjust(target).orElse(null);
            if (adjustment != null && adjustment.gain() > NEGLIGIBLE_GAIN) {
                apply(adjustment);
                gain += adjustment.gain();
            }
        }
        return gain;
    }

    /** A gain falls as others are added, so each is taken again when its turn comes. */
    private void addExtras(List<Target> others) {
        PriorityQueue<Adjustment> queue =
                new PriorityQueue<>(Comparator.comparingDouble(adjustment -> -adjustment.gain()));
        others.forEach(target -> worthwhile(target).ifPresent(queue::add));
        for (int left = MOST_EXTRAS_A_VARIABLE * unknowns / 3; left > 0 && !queue.isEmpty(); ) {
            Adjustment now = worthwhile(queue.remove().target()).orElse(null);
            if (now != null && !queue.isEmpty() && now.gain() < queue.element().gain() / 2) {
                queue.add(now);
            } else if (now != null) {
                apply(now);
                chosen.add(now.target());
                left--;
            }
        }
    }

    private Optional<Adjustment> worthwhile(Target target) {
        return adjust(target).filter(adjustment -> adjustment.gain() > LEAST_GAIN);
    }

    private Optional<Adjustment> adjust(Target target) {
        return adjust(target, target.relation().covariance(covarianceOfQ).inverse());
    }

    /**
     * In axes in which p's covariance of the relation is I, its information X under q adds ½(tr X − ln det X) to the
     * divergence. The rest of q supplies Λ of X, so the best that the relation can do is to fill Λ's eigenvalues up to
     * 1. Empty if rounding has spoilt the numbers.
     */
    private Optional<Adjustment> adjust(Target target, Matrix3 underQ) {
        Matrix3 toUnit = target.root().transposed();
        Matrix3 fromUnit = target.root().lowerInverse().transposed();
        Matrix3 now = toUnit.around(underQ);
        Matrix3.Spectrum rest =
                now.plus(-1, toUnit.around(target.relation().information)).spectrum();
        double before = now.trace() - 2 * StrictMath.log(now.cholesky().diagonalProduct());
        double after = rest.sum(value -> value > 1 ? value - StrictMath.log(value) : 1);
        Matrix3 own = fromUnit.around(rest.map(value -> 1 - Math.max(0, Math.min(1, value))));
        Matrix3 update =
                underQ.plus(-1, underQ.around(target.root().around(rest.map(value -> 1 / Math.max(1, value)))));
        return Double.isFinite(own.trace() + update.trace())
                ? Optional.of(new Adjustment(target, (before - after) / 2, own, update))
                : Optional.empty();
    }

    private void apply(Adjustment adjustment) {
        Relation relation = adjustment.target().relation();
        relation.information = adjustment.information();
        double[] sigma = covarianceOfQ.data;
        double[][] u = new double[3][unknowns];
        for (int row = 0; row < unknowns; row++) {
            double[] projected = relation.project(sigma, unknowns * row);
            for (int k = 0; k < 3; k++) {
                u[k][row] = projected[k];
            }
        }
        for (int row = 0; row < unknowns; row++) {
            double[] v = adjustment.update().times(u[0][row], u[1][row], u[2][row]);
            for (int column = 0; column < unknowns; column++) {
                sigma[unknowns * row + column] -= v[0] * u[0][column] + v[1] * u[1][column] + v[2] * u[2][column];
            }
        }
    }

    /** One without information stays only if it keeps the map in one piece. */
    private List<Relation> withoutUseless() {
        DisjointSets pieces = new DisjointSets(unknowns / 3 + 1);
        List<Relation> useful = new ArrayList<>();
        for (Target target : chosen.stream()
                .sorted(Comparator.comparingDouble(target -> -share(target)))
                .toList()) {
            if (connect(pieces, target.relation()) || share(target) > LEAST_SHARE_FOR_PULL / 10) {
                useful.add(target.relation());
            }
        }
        return useful;
    }

    /** How much of what p knows about the relation it supplies, from 0 to 3. */
    private static double share(Target target) {
        return target.root().transposed().around(target.relation().information).trace();
    }

    /**
     * Sets the residuals to J δ, with the δ at which they pull as p does. Residuals of that form have no strain among
     * themselves, which would grow from sweep to sweep. Each round makes up what the damping has left of the pull.
     *
     * @param stiffness further damping, as a share of the diagonal
     * @return whether the result is plausible; exact residuals never cost more than what they replace
     */
    private boolean matchPull(List<Relation> relations, double stiffness) {
        relations.forEach(relation -> Arrays.fill(relation.residual, 0));
        DMatrixRMaj damping = informationOfP.copy();
        CommonOps_DDRM.scale(LEAST_SHARE_FOR_PULL, damping);
        for (int i = 0; i < unknowns; i++) {
            damping.add(i, i, stiffness * Math.max(1, informationOfP.get(i, i)));
        }
        DMatrixRMaj compliance = invert(informationOf(relations, damping));
        for (int round = 0; round < ROUNDS_OF_PULL; round++) {
            double[] lacking = pull.clone();
            relations.forEach(relation -> relation.subtractPullFrom(lacking));
            DMatrixRMaj shift = CommonOps_DDRM.mult(compliance, DMatrixRMaj.wrap(unknowns, 1, lacking), null);
            for (Relation relation : relations) {
                double[] change = relation.project(shift.data, 0);
                Arrays.setAll(relation.residual, i -> relation.residual[i] + change[i]);
            }
        }
        double cost = relations.stream()
                .mapToDouble(relation -> relation.information.form(relation.residual) / 2)
                .reduce(0, Double::sum);
        return cost < 2 * replacedCost + Gate.COST && relations.stream().allMatch(Relation::hasPlausibleResidual);
    }

    private static DMatrixRMaj informationOf(List<Relation> relations, DMatrixRMaj base) {
        relations.forEach(relation -> relation.addInformationTo(base));
        return base;
    }

    /** Raises the diagonal for as long as rounding keeps the matrix from being positive definite. */
    private DMatrixRMaj invert(DMatrixRMaj matrix) {
        DMatrixRMaj inverse = new DMatrixRMaj(unknowns, unknowns);
        DMatrixRMaj raised = matrix.copy();
        for (double share = REGULARISER; share < 1 && !CommonOps_DDRM.invertSPD(raised, inverse); share *= 100) {
            for (int i = 0; i < unknowns; i++) {
                raised.set(i, i, (1 + share) * Math.abs(matrix.get(i, i)));
            }
        }
        return inverse;
    }
}
