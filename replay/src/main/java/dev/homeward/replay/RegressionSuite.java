package dev.homeward.replay;

import dev.homeward.replay.internal.compare.Criteria;
import dev.homeward.replay.internal.compare.ErrorLimit;
import dev.homeward.replay.internal.compare.Tolerances;
import dev.homeward.replay.internal.run.EventsFile;
import dev.homeward.replay.internal.run.Replay;
import dev.homeward.replay.internal.run.RunOptions;
import dev.homeward.replay.internal.suite.Case;
import dev.homeward.replay.internal.suite.CaseFolder;
import dev.homeward.replay.internal.suite.CaseResult;
import dev.homeward.replay.internal.suite.CaseRunner;
import dev.homeward.solver.EstimatorOptions;
import dev.homeward.solver.internal.MapRules;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.DynamicTest;

/**
 * A folder of recordings as JUnit 5 tests, one for each, as {@code homeward check} runs them.
 *
 * <pre>{@code
 * @TestFactory
 * Stream<DynamicTest> recordings() throws IOException {
 *     return RegressionSuite.in(Path.of("src/test/regression")).tests();
 * }
 * }</pre>
 *
 * <p>With the system property {@code homeward.renew=true} the tests write the expected results instead, and count as skipped.
 * A suite is immutable: each option returns another.
 */
public final class RegressionSuite {
    private static final String RENEW = "homeward.renew";

    private final Path folder;
    private UnaryOperator<EstimatorOptions> estimator = UnaryOperator.identity();
    private Replay.@Nullable Batching batching;
    private boolean align;
    private Criteria.Scope scope = Criteria.Scope.ALL;
    private double metres = Tolerances.ROUNDING;
    private double radians = Tolerances.ROUNDING;
    private double errorTolerance = Tolerances.DEFAULT_ERROR;
    private @Nullable ErrorLimit limit;

    private RegressionSuite(Path folder) {
        this.folder = Objects.requireNonNull(folder);
    }

    /** Each input {@code NAME.*} is held against the result folder {@code NAME}, and a {@code NAME.truth.csv} or {@code .tum}. */
    public static RegressionSuite in(Path folder) {
        return new RegressionSuite(folder);
    }

    /** Changes the options of each map, which are the recording's or else the defaults: {@code o -> o.withRobust(true)}. */
    public RegressionSuite withOptions(UnaryOperator<EstimatorOptions> change) {
        return with(suite -> suite.estimator = options -> change.apply(estimator.apply(options)));
    }

    /** As {@code --batch}. */
    public RegressionSuite withBatch(int poses) {
        require(poses >= 1, "a batch needs at least 1 pose");
        return with(suite -> suite.batching = new Replay.Batching.EveryPoses(poses));
    }

    /** As {@code --compare final}, with the tolerances of position and heading. */
    public RegressionSuite comparingFinal(double metres, double radians) {
        require(metres >= 0 && radians >= 0, "a tolerance must be 0 or more");
        return with(suite -> {
            suite.scope = Criteria.Scope.FINAL;
            suite.metres = metres;
            suite.radians = radians;
        });
    }

    /** As {@code --compare accuracy}: an error may grow by this share, such as 0.05. */
    public RegressionSuite comparingAccuracy(double share) {
        require(share >= 0, "a tolerance must be 0 or more");
        return with(suite -> {
            suite.scope = Criteria.Scope.ACCURACY;
            suite.errorTolerance = share;
        });
    }

    /** As {@code --max-error}. */
    public RegressionSuite withMaxError(double metres) {
        require(metres >= 0, "an error must be 0 or more");
        return with(suite -> suite.limit = new ErrorLimit(metres));
    }

    /** As {@code --align}. */
    public RegressionSuite aligned() {
        return with(suite -> suite.align = true);
    }

    /**
     * A test fails if its result differs, with the cause first, and throws if it cannot run.
     *
     * @throws IOException if the folder is missing, or holds no case
     */
    public Stream<DynamicTest> tests() throws IOException {
        Criteria criteria = new Criteria(
                scope,
                new Tolerances(metres, radians, Tolerances.ROUNDING, 0, 0, 0, errorTolerance),
                limit,
                option -> "");
        CaseFolder cases = CaseFolder.read(folder);
        cases.checkFits(criteria);
        CaseRunner runner = new CaseRunner(
                new RunOptions(
                        estimator,
                        MapRules.NONE,
                        batching,
                        RunOptions.DEFAULT_MAX_MAPS,
                        null,
                        null,
                        Map.of(),
                        align,
                        false),
                criteria,
                input -> EventsFile.existing(input.toString()));
        return cases.cases().stream().map(one -> DynamicTest.dynamicTest(one.name(), () -> run(runner, one)));
    }

    private static void run(CaseRunner runner, Case one) throws IOException {
        boolean renew = Boolean.getBoolean(RENEW);
        CaseResult result = renew ? runner.renew(one) : runner.check(one, null, "a run with -D" + RENEW + "=true");
        if (result.verdict() == CaseResult.Verdict.DIFFERS) {
            Assertions.fail(
                    "'" + one.name() + "' differs: " + result.reason() + "\n" + String.join("\n", result.details()));
        }
        Assumptions.assumeFalse(renew, () -> "wrote " + one.expected());
    }

    private RegressionSuite with(Consumer<RegressionSuite> change) {
        RegressionSuite copy = new RegressionSuite(folder);
        copy.estimator = estimator;
        copy.batching = batching;
        copy.align = align;
        copy.scope = scope;
        copy.metres = metres;
        copy.radians = radians;
        copy.errorTolerance = errorTolerance;
        copy.limit = limit;
        change.accept(copy);
        return copy;
    }

    private static void require(boolean holds, String rule) {
        if (!holds) {
            throw new IllegalArgumentException(rule);
        }
    }
}
