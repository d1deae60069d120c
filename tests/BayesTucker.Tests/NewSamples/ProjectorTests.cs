using BayesTucker.NewSamples;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.NewSamples;

/// <summary>
/// With little noise the core and the other factors are all but known, and a new slice is a linear regression with a
/// Gaussian prior.
/// </summary>
public class ProjectorTests
{
    private const int Fitted = 60, Rank = 3;

    private static readonly DenseTensor Data = LowRank.Signal([Fitted + 10, 9, 8], Rank, seed: 1).Observed(0.02, 0, seed: 2);
    private static readonly TuckerModel Model =
        Tucker.Decompose(Data.Slices(0, Enumerable.Range(0, Fitted)), new() { Rank = [Rank], Threads = 1 });

    [Fact]
    public void Scores_deviations_and_novelty_are_those_of_the_dense_regression() => Problems.ForAll(10, (row, random) =>
    {
        double missing = 0.8 * random.NextDouble();
        var slice = SparseTensor.FromDense(Data.Slices(0, [Fitted + row - 1]).Observed(0, missing, random.Next()));
        var entries = slice.Entries().ToArray();
        var patterns =
            Model.Core.MultiModeProduct([Matrix<double>.Build.DenseIdentity(Rank), Model.Factors[1], Model.Factors[2]]);
        var design = Matrix<double>.Build.Dense(
            entries.Length, Rank, (e, r) => patterns[r, entries[e].Index[1], entries[e].Index[2]]);
        var y = Vector<double>.Build.Dense(entries.Length, e => entries[e].Value);
        var prior = Model.Factors[0].TransposeThisAndMultiply(Model.Factors[0]) / Fitted;
        double variance = Model.NoiseStd * Model.NoiseStd;
        var posterior = ((design.TransposeThisAndMultiply(design) / variance) + prior.Inverse()).Inverse();
        var (scores, std) = (posterior * design.TransposeThisAndMultiply(y) / variance, posterior.Diagonal().PointwiseSqrt());
        var covariance = (design * prior * design.Transpose()) + (variance * Matrix<double>.Build.DenseIdentity(y.Count));

        var found = Projector.Project(Model, slice, 0, default);
        ((found.Model.Factors[0].Row(0) - scores) / std).InfinityNorm().Should().BeLessThan(0.05);
        (found.Model.FactorStd(0).Row(0) / std).ShouldBeNear([1, 1, 1], 0.01);
        found.Alarm.Novelty.ShouldBeNear([Math.Sqrt(y * covariance.Solve(y) / y.Count)], 0.01);
        found.ScoreDistance.ShouldBeNear([Math.Sqrt(scores * prior.Solve(scores) / Rank)], 0.01);
    });

    [Fact]
    public void A_slice_without_entries_gets_the_prior()
    {
        var slices = Data.Slices(0, [Fitted, Fitted + 1]).Map((i, value) => i[0] == 1 ? double.NaN : value);
        var found = Projector.Project(Model, SparseTensor.FromDense(slices), 0, default);
        found.Model.Factors[0].Row(1).Should().OnlyContain(score => score == 0);
        (found.Model.FactorStd(0).Row(1) / Model.Factors[0].ColumnNorms(2) * Math.Sqrt(Fitted)).ShouldBeNear([1, 1, 1], 0.01);
        found.Alarm.Novelty[1].Should().Be(double.NaN);
    }

    [Fact]
    public void A_single_slice_gets_its_mode_back()
    {
        var slice = Projector.Checked(SparseTensor.FromEntries([4, 6], [([3, 5], 7.0)]), [4, 9, 6], mode: 1);
        slice.Shape.Should().Equal(4, 1, 6);
        slice.Entries().Single().Index.Should().Equal(3, 0, 5);
    }
}
