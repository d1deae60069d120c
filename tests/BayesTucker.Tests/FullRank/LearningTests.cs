using BayesTucker.FullRank;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using BayesTucker.Tests.NewSamples;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.FullRank;

public sealed class LearningTests : IDisposable
{
    private static readonly TuckerOptions Alone = new() { Threads = 1, Families = ModelFamilies.Named("kronecker") };

    private readonly Workspace _workspace = new(1);

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(1, 4, 5, 6)]
    [InlineData(2, 3, 4, 3, 4)]
    [InlineData(3, 6, 6, 5)]
    public void A_step_without_shrinkage_never_lowers_the_likelihood_of_complete_data(int seed, params int[] shape)
    {
        var random = new Random(seed);
        var data = Planted.Random(shape, random).Draw(random).Readings;
        var learner = new KroneckerLearner(Planted.AsItIs(data), null, 0, _workspace);
        List<double> likelihoods = [];

        for (int step = 0; step < 24; step++)
        {
            var factor = Planted.Of(learner.State.Covariance).Dense.Cholesky();
            likelihoods.Add(-(factor.DeterminantLn + (data.Vec() * factor.Solve(data.Vec()))) / 2);
            learner.Sweep(new Shrinkage(0), mode => mode == step % shape.Length);
        }

        likelihoods.Should().BeInAscendingOrder();
        likelihoods[^1].Should().BeGreaterThan(likelihoods[0] + 10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Planted_correlations_are_recovered(double missing)
    {
        var random = new Random(4);
        var planted = Planted.Rich([12, 30, 40], random, noise: 0.3);
        var data = Planted.AsItIs(planted.Draw(random).Readings.Observed(0, missing, seed: 5));
        var learner = new KroneckerLearner(data, null, 0, _workspace);

        for (int sweep = 0; sweep < 30; sweep++)
        {
            learner.Sweep(new Shrinkage(1, HasWhiteNoise: true));
        }

        var found = LearntStructure.Of(learner.State.Covariance, data.Folding);
        found.Select(mode => mode.Mode).Should().Equal(0, 1, 2);
        foreach (var (mode, signal) in found.Zip(planted.Signal))
        {
            var marginal = signal + (0.09 * Explicit.Identity(signal.RowCount));
            var truth = marginal.MapIndexed((i, j, value) => value / Math.Sqrt(marginal[i, i] * marginal[j, j]));
            var leading = truth.Evd(Symmetricity.Symmetric).EigenVectors.Column(truth.RowCount - 1);

            // A correlation from n independent fibres without noise or gaps scatters by 1/√n.
            double scatter = 1 / Math.Sqrt(12 * 30 * 40 / truth.RowCount);
            ((mode.Correlations - truth).FrobeniusNorm() / truth.RowCount).Should().BeLessThan(2.5 * scatter);
            Math.Abs(mode.Patterns.Column(0) * leading).Should().BeGreaterThan(0.95);
            mode.Shares.Should().BeInDescendingOrder();
        }
    }

    [Fact]
    public void Tensors_without_a_low_rank_are_filled_better_than_by_Tucker_models_and_within_honest_intervals()
    {
        double coverage = 0;
        for (int seed = 6; seed < 9; seed++)
        {
            var random = new Random(seed);
            var truth = Planted.Rich([16, 20, 24], random, noise: 0.1).Draw(random).Readings;
            var data = truth.Observed(0, 0.25, seed + 1);
            double Error(ITensorEstimate fit) => fit.Fill(data).RmsError(truth, data.Gaps());

            var blend = Tucker.CompleteAuto(data, new() { Threads = 1 });

            blend.Members[0].Family.Id.Should().Be("kronecker");
            blend.ModeStructures.Select(mode => mode.Correlations.RowCount).Should().Equal(16, 20, 24);
            Error(blend).Should().BeLessThan(0.9 * Error(Tucker.Complete(data, new() { Threads = 1 })));
            coverage += blend.Predict(data.Gaps()).Coverage(truth, data.Gaps()) / 3;
        }

        coverage.Should().BeInRange(0.93, 0.97);
    }

    [Fact]
    public void Such_a_tensor_without_gaps_is_denoised_better_too()
    {
        var random = new Random(8);
        var (signal, data) = Planted.Rich([24, 30, 32], random, noise: 0.7).Draw(random);

        var blend = Tucker.DecomposeAuto(data, new() { Threads = 1 });

        blend.Reconstruct().RelativeError(signal).Should()
            .BeLessThan(0.93 * Tucker.Decompose(data).Reconstruct().RelativeError(signal));
    }

    [Theory]
    [InlineData(ModeRole.Free)]
    [InlineData(ModeRole.Ordered)]
    internal void A_mode_that_grows_keeps_its_old_covariance_and_stays_positive_definite(ModeRole role) => Explicit.ForShapes(
        (shape, random) =>
        {
            var planted = Planted.Random(shape, random);
            var grown = planted.Sum(_workspace).Modes[0].Grown(shape[0] + shape[1], role, _workspace).Signal.ToMatrix();

            grown.SubMatrix(0, shape[0], 0, shape[0]).ShouldBeNear(planted.Signal[0]);
            grown.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real).Should().BeGreaterThan(-1e-12);
        },
        cases: 20);

    [Theory]
    [InlineData(1000, false)]
    [InlineData(12_001, true)]
    public void A_long_ordered_mode_is_cut_into_whole_cycles(int steps, bool hasIndependentBlocks)
    {
        var table =
            DenseTensor.FromFunction([steps, 2], i => Math.Sin((2 * Math.PI * i[0] / 37) + i[1])).Observed(0.1, 0.2, seed: 9);

        var folding = Folding.Of(table, [0]);

        (folding.Blocks[0] % 37, folding.Blocks[1]).Should().Be((0, 0));
        folding.Roles.Should()
            .Equal(hasIndependentBlocks ? ModeRole.Independent : ModeRole.Ordered, ModeRole.Ordered, ModeRole.Free);
    }

    [Fact]
    public void Thousands_of_samples_without_order_are_filled_as_by_the_true_regression()
    {
        var random = new Random(10);
        var columns = Planted.Random([6], random).Signal[0];
        var truth = random.Tensor(3000, 6).MultiModeProduct([Explicit.Identity(3000), columns.Cholesky().Factor])
            .Map((i, x) => x + (10 * i[1]));
        var data = truth.Map((i, x) => i[1] == i[0] % 6 ? double.NaN : x);
        double best = Math.Sqrt(columns.Inverse().Diagonal().Average(precision => 1 / precision));

        Tucker.CompleteAuto(data, Alone).Fill(data).RmsError(truth, data.Gaps()).Should().BeApproximately(best, 0.05 * best);
    }

    [Fact]
    public void A_huge_sparse_list_skips_the_family_and_says_so()
    {
        var entries = SparseTensor.FromDense(LowRank.Signal([8, 9, 10], 2, seed: 11)).Entries();

        var blend = Tucker.CompleteAuto(SparseTensor.FromEntries([900, 900, 900], entries), new() { Threads = 1, MaxRank = [2] });

        blend.Reasons.Should().ContainMatch("*kronecker*not tried*too large or too sparse*");
        blend.ModeStructures.Should().BeEmpty();
    }
}
