package dev.homeward.bench.internal.micro;

import dev.homeward.bench.internal.data.Dataset;
import dev.homeward.bench.internal.data.Datasets;
import dev.homeward.bench.internal.data.PlainGraph;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.newton.Evaluation;
import dev.homeward.solver.internal.newton.Problem;
import dev.homeward.solver.internal.newton.ReducedSystem;
import dev.homeward.solver.internal.sparse.FactorPattern;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.csc.decomposition.chol.CholeskyUpLooking_DSCC;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** The steps of one iteration on a whole graph, at its optimum. Both factorisations reuse their symbolic phase. */
@State(Scope.Thread)
@SuppressWarnings("NullAway.Init") // JMH fills the parameters, and then calls the set-up.
public class AlgebraBenchmark {
    @Param({"intel", "city10000"})
    public String graph;

    @Param("")
    public String datasets;

    private final Evaluation evaluation = new Evaluation();
    private final FactorPattern pattern = new FactorPattern();
    private final CholeskyUpLooking_DSCC ejml = new CholeskyUpLooking_DSCC();
    private Problem problem;
    private ReducedSystem system;
    private int[] from;
    private int[] to;
    private double[] factorisedInPlace;
    private double[] matrix;
    private DMatrixSparseCSC scalarMatrix;

    @Setup
    public void setUp() throws IOException {
        Dataset dataset = new Datasets(Path.of(datasets)).load(graph);
        PlainGraph plain = new PlainGraph(dataset.events());
        problem = plain.problem(
                EstimatorOptions.defaults(),
                plain.ids().stream().map(dataset.reference()::get).toList());
        from = plain.edges().stream().mapToInt(edge -> plain.node(edge.from())).toArray();
        to = plain.edges().stream().mapToInt(edge -> plain.node(edge.to())).toArray();
        system = new ReducedSystem(problem);
        evaluation.afresh(problem);
        evaluation.estimateMultipliers(problem);
        factorisedInPlace = system.assembleNewton(evaluation);
        matrix = Arrays.copyOf(factorisedInPlace, 9 * problem.pattern().slots());
        scalarMatrix = upperTriangle();
        if (!factorisation() || !ejml.decompose(scalarMatrix)) {
            throw new IllegalStateException("the matrix at the optimum of " + graph + " is not positive definite");
        }
        ejml.setStructureLocked(true);
    }

    /** The same matrix in the same order, for EJML. */
    private DMatrixSparseCSC upperTriangle() {
        FactorPattern ordered = problem.pattern();
        int size = problem.freeCount();
        DMatrixSparseTriplet entries = new DMatrixSparseTriplet(3 * size, 3 * size, 9 * (size + from.length));
        for (int node = 0; node < size; node++) {
            addBlock(entries, ordered.diagonalSlot(node), ordered.column(node), ordered.column(node));
        }
        Set<Integer> seen = new HashSet<>();
        for (int edge = 0; edge < from.length; edge++) {
            if (from[edge] < size && to[edge] < size && seen.add(ordered.slot(from[edge], to[edge]))) {
                int a = ordered.column(from[edge]);
                int b = ordered.column(to[edge]);
                addBlock(entries, ordered.slot(from[edge], to[edge]), Math.max(a, b), Math.min(a, b));
            }
        }
        return DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(1, 1));
    }

    private void addBlock(DMatrixSparseTriplet entries, int slot, int blockRow, int blockColumn) {
        for (int k = 0; k < 9; k++) {
            int row = 3 * blockRow + k / 3;
            int column = 3 * blockColumn + k % 3;
            if (row >= column) {
                entries.addItem(
                        /* row= */ Math.min(row, column), /* col= */ Math.max(row, column), matrix[9 * slot + k]);
            }
        }
    }

    /** The cost, the gradient and the exact matrix. */
    @Benchmark
    public double[] assembly() {
        evaluation.afresh(problem);
        return system.assembleNewton(evaluation);
    }

    /** The elimination order and the factor's pattern. */
    @Benchmark
    public int ordering() {
        pattern.analyse(problem.freeCount(), from, to, from.length);
        return pattern.slots();
    }

    /** Includes putting the matrix back, as the factor overwrites it. */
    @Benchmark
    public boolean factorisation() {
        System.arraycopy(matrix, 0, factorisedInPlace, 0, matrix.length);
        return system.factorise();
    }

    @Benchmark
    public boolean factorisationByEjml() {
        return ejml.decompose(scalarMatrix);
    }
}
