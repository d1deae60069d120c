using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;
using BayesTucker.Tests.Fitting;
using BayesTucker.Tests.Tensors;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace BayesTucker.Tests.Inference;

public class UpdateTests
{
    private const double Tolerance = 2e-6;

    public static MatrixTheoryData<SparsityPrior, string> Cases => new(
        Enum.GetValues<SparsityPrior>(),
        [
            "dense", "dense matrix", "dense order4", "dense informative", "dense fixed", "dense smooth", "zeros",
            "gaps", "gaps matrix", "gaps order4", "gaps weights", "gaps fixed", "gaps smooth", "gaps smooth weights informative",
            "exact", "exact matrix", "exact order4", "exact weights", "exact fixed", "exact smooth",
            "exact kronecker", "exact kronecker weights order4",
        ]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Each_sweep_and_its_bound_match_explicit_Kronecker_products(SparsityPrior prior, string kind)
    {
        var random = new Random(5);
        int[] shape = kind.Contains("matrix") ? [7, 6] : kind.Contains("order4") ? [4, 3, 3, 3] : [7, 4, 5];
        int[] rank = kind.Contains("matrix") ? [3, 2] : kind.Contains("order4") ? [2, 2, 1, 2] : [2, 3, 2];
        bool isComplete = kind.Contains("dense") || kind == "zeros", isWeighted = kind.Contains("weights");
        var planted =
            Planted.Of(shape, rank, 0.1, kind.Contains("dense") ? 0 : 0.25, smoothMode: kind.Contains("smooth") ? 0 : -1);
        var data = planted.Data.Map(x => kind == "zeros" && double.IsNaN(x) ? 0 : 3 * x);
        double[] weights = [.. data.ToArray().Select(_ => isWeighted ? 0.2 + (3 * random.NextDouble()) : 1)];
        Matrix[] start = [.. planted.Factors.Select(u => (2 * u) + (0.1 * random.Matrix(u.RowCount, u.ColumnCount)))];
        var core = random.Tensor(rank);
        var options = Options(kind, start) with { Prior = prior };
        var expected = new BruteForce(data, weights, core, start, 30, options) { HasKroneckerCore = kind.Contains("kronecker") };

        using var workspace = new Workspace(1);
        var observations = Observe(kind, data, SparseTensor.FromDense(planted.Data.Map(x => 3 * x)), workspace);
        double[] given = [.. weights.Where((_, e) => !double.IsNaN(data.Storage[e]))];
        var entryWeights = isWeighted
            ? new EntryWeights((EntryObservations)observations, given, NoiseModel.Gaussian, workspace) : null;
        var guess = new StartingPoint(core.View, [.. start.Select(u => u.ToView())], 30);
        var q = new Posterior(new Problem(observations, entryWeights, options.Resolve(shape), workspace), guess);
        IMethod method = options.Method == CompletionMethod.Exact
            ? new ExactMethod(observations, observations.WeightSums, workspace, expected.HasKroneckerCore ? 0 : core.Length)
            : new SeparableMethod(observations, workspace);

        for (int sweep = 0; sweep < 3; sweep++)
        {
            q.Sweep(isComplete ? method : new Patient(method), holdNoise: false, new StepControl(NegligibleGain: 0));
            expected.Sweep([.. q.Means.Select(u => u.ToMatrix())]);
            Compare(q, expected, workspace);
        }

        (expected.Modes[0].Smoothness.Order > 0).Should().Be(kind.Contains("smooth"));
    }

    internal static Matrix Dense(CoreCovariance covariance, Workspace workspace)
    {
        if (covariance is not KroneckerCovariance kronecker)
        {
            return FullCovariance.ToMatrix(workspace, ((FullCovariance)covariance).Pairs).ToMatrix();
        }

        var basis = Explicit.Kronecker(kronecker.Bases.Select(p => p.ToMatrix()));
        return basis * Explicit.Diagonal(kronecker.Weights.Span.ToArray()) * basis.Transpose();
    }

    private static TuckerOptions Options(string kind, Matrix[] start)
    {
        var options = new TuckerOptions
        {
            Method = kind.Contains("exact") ? CompletionMethod.Exact : CompletionMethod.Separable,
            Smoothing = kind.Contains("smooth") ? Smoothing.Along(0) : Smoothing.None,
            FixedFactors = kind.Contains("fixed") ? [null, start[1], null] : null,
        };
        return kind.Contains("informative")
            ? options with { NoiseHyperprior = new(3, 0.2), CoreHyperprior = new(2, 5), SparsityHyperprior = new(4, 1.5) }
            : options;
    }

    private static IObservations Observe(string kind, DenseTensor data, SparseTensor listed, Workspace workspace)
    {
        var products = new SlabProducts(new ArraySlabs(data.View), Team.Alone, workspace, default);
        return kind == "zeros" ? new ZeroFilledObservations(listed, Team.Alone, workspace)
            : kind.Contains("dense") ? new DenseObservations(products, listed.Sizes, products.SumOfSquares(), 1, workspace)
            : new EntryObservations(listed, kind.Contains("weights"), Team.Alone, workspace);
    }

    private static void Compare(Posterior q, BruteForce expected, Workspace workspace)
    {
        q.Noise.Precision.Should().BeApproximately(expected.Tau, Tolerance * expected.Tau);
        foreach (var (factor, mode) in q.Factors.Zip(expected.Modes))
        {
            factor.Mean.ToMatrix().ShouldBeNear(mode.Mean, Tolerance);
            Explicit.Diagonal(factor.Precision).ShouldBeNear(Explicit.Diagonal(mode.Lambda), Tolerance);
            (factor.Roughness?.Smoothness ?? default).Should().Be(mode.Smoothness);
            for (int i = 0; i < mode.Rows; i++)
            {
                Matrix root = factor.Covariance.Root(workspace, i).ToMatrix(), row = mode.RowCovariance(i);
                (root.Transpose() * root / row.Trace()).ShouldBeNear(row / row.Trace(), Tolerance);
            }
        }

        double size = expected.CoreCovariance.Trace();
        DenseTensor.FromView(q.Core.Mean).Vec().ShouldBeNear(expected.Core, Tolerance);
        (Dense(q.Core.Covariance, workspace) / size).ShouldBeNear(expected.CoreCovariance / size, Tolerance);
        q.Core.Precision.Should().BeApproximately(expected.Beta, Tolerance * expected.Beta);
        q.Bound.Should().BeApproximately(expected.Bound, 1e-4);
    }

    // A sweep takes only a few steps towards the core's mean. This takes enough to arrive.
    private sealed class Patient(IMethod method) : IMethod
    {
        public void UpdateCore(Posterior q, StepControl step)
        {
            for (int round = 0; round < 20; round++)
            {
                method.UpdateCore(q, step);
            }
        }

        public FitError UpdateFactor(Posterior q, int mode, StepControl step) => method.UpdateFactor(q, mode, step);
    }
}
