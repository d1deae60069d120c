using BayesTucker.FullRank;
using BayesTucker.Kernels;
using BayesTucker.Tests.NewSamples;
using BayesTucker.Tests.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.FullRank;

/// <summary>The posterior against the Gaussian conditional of the explicit covariance.</summary>
public sealed class ConditionalTests : IDisposable
{
    private const int Draws = 4000;

    private readonly Workspace _workspace = new(1);

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public void The_gaps_have_the_means_of_the_dense_conditional() => Explicit.ForShapes(
        (shape, random) =>
        {
            var planted = Planted.Random(shape, random);
            var data = planted.Draw(random).Readings.Map((i, x) => i.Sum() > 0 && random.Next(3) == 0 ? double.NaN : x);
            if (data.Gaps() is [_, ..] gaps)
            {
                var (mean, covariance) = Conditional(planted, data);
                Posterior(planted, data).Predict(gaps, Uncertainty.Observation).Select((one, g) =>
                    Math.Abs(one.Mean - mean[g]) / Math.Sqrt(covariance[g, g])).Max().Should().BeLessThan(0.03);
            }
        },
        cases: 25);

    [Fact]
    public void The_gaps_have_its_variances_and_their_draws_its_covariance()
    {
        var random = new Random(1);
        var planted = Planted.Random([3, 4, 5], random);
        var data = planted.Draw(random).Readings.Observed(0, 0.4, seed: 2);
        var ((mean, covariance), posterior) = (Conditional(planted, data), Posterior(planted, data));

        foreach (var (g, prediction) in posterior.Predict(data.Gaps(), Uncertainty.Observation).Index())
        {
            (prediction.Std / Math.Sqrt(covariance[g, g])).Should().BeApproximately(1, 0.2);
        }

        var folded = Planted.AsItIs(data);
        GapVariances.Of(new GapSystem(planted.Sum(_workspace), folded.Gaps, _workspace), folded, 0, Draws)
            .Should().Equal(covariance.Diagonal(), (a, b) => Math.Abs((a / b) - 1) < 0.08);

        ShouldMatch(posterior.Draw(data.Gaps(), Draws, 3, Uncertainty.Observation), mean, covariance);
    }

    [Fact]
    public void The_signal_of_a_complete_tensor_is_the_first_term_given_the_readings()
    {
        var random = new Random(4);
        var planted = Planted.Rich([3, 4, 2], random, noise: 2);
        var (data, first) = (planted.Draw(random).Readings, Explicit.Kronecker(planted.Signal));
        var (gain, posterior) = (first * planted.Dense.Inverse(), Posterior(planted, data));
        var covariance = first - (gain * first);

        posterior.Reconstruct().Vec().ShouldBeNear(gain * data.Vec(), 1e-9);
        posterior.PredictStd(Uncertainty.Signal).Vec().ShouldBeNear(covariance.Diagonal().PointwiseSqrt(), 1e-9);
        ShouldMatch(posterior.Draw(data.Cells(), Draws, 5, Uncertainty.Signal), gain * data.Vec(), covariance);
    }

    [Fact]
    public void Leaving_a_reading_out_by_formula_gives_the_conditional_without_it()
    {
        var random = new Random(6);
        var planted = Planted.Random([3, 2, 4], random);
        var data = planted.Draw(random).Readings;
        var posterior = Posterior(planted, data);

        foreach (int[] index in data.Cells())
        {
            var (mean, covariance) = Conditional(planted, data.Map((i, x) => i.SequenceEqual(index) ? double.NaN : x));
            var found = posterior.LeaveOut(index, _workspace);
            found.Mean.Should().BeApproximately(mean[0], 1e-8);
            found.Std.Should().BeApproximately(Math.Sqrt(covariance[0, 0]), 1e-8);
        }
    }

    [Fact]
    public void Two_pooled_draws_give_the_variances_of_deep_and_shallow_gaps()
    {
        var smooth = Matrix<double>.Build.Dense(24, 24, (i, j) => Math.Exp(-Math.Abs(i - j) / 8.0));
        var planted = new Planted([smooth, smooth], [0.1 * Explicit.Identity(24), 0.1 * Explicit.Identity(24)]);
        var data = planted.Draw(new Random(7)).Readings.Observed(0, 0.1, seed: 8)
            .Map((i, x) => i[0] % 12 is > 2 and < 9 && i[1] % 12 is > 2 and < 9 ? double.NaN : x);
        var (folded, exact) = (Planted.AsItIs(data), Conditional(planted, data).Covariance.Diagonal());

        double[] found = GapVariances.Of(new GapSystem(planted.Sum(_workspace), folded.Gaps, _workspace), folded, 9, draws: 2);

        (exact.Maximum() / exact.Minimum()).Should().BeGreaterThan(4);
        found.Zip(exact, (a, b) => Math.Abs(Math.Log(a / b)) / 2).Average().Should().BeLessThan(0.15);
    }

    private static (Vector<double> Mean, Matrix<double> Covariance) Conditional(Planted planted, DenseTensor data)
    {
        var (values, dense) = (data.ToArray(), planted.Dense);
        int[] gaps = [.. Enumerable.Range(0, values.Length).Where(cell => double.IsNaN(values[cell]))];
        int[] seen = [.. Enumerable.Range(0, values.Length).Except(gaps)];
        Matrix<double> Block(int[] rows, int[] columns) =>
            Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => dense[rows[i], columns[j]]);
        var gain = Block(seen, seen).Cholesky().Solve(Block(seen, gaps)).Transpose();
        return (gain * Vector<double>.Build.Dense([.. seen.Select(cell => values[cell])]), Block(
            gaps, gaps) - (gain * Block(seen, gaps)));
    }

    private static void ShouldMatch(double[][] draws, Vector<double> mean, Matrix<double> covariance)
    {
        var scores = Matrix<double>.Build.Dense(
            draws.Length, mean.Count, (k, i) => (draws[k][i] - mean[i]) / Math.Sqrt(covariance[i, i]));
        var correlations = covariance.MapIndexed((i, j, value) => value / Math.Sqrt(covariance[i, i] * covariance[j, j]));

        (correlations - Explicit.Identity(mean.Count)).Enumerate().Max(Math.Abs).Should().BeGreaterThan(0.3);
        (scores.ColumnSums() / draws.Length).AbsoluteMaximum().Should().BeLessThan(4.5 / Math.Sqrt(draws.Length));
        (scores.TransposeThisAndMultiply(scores) / draws.Length).ShouldBeNear(correlations, 6 / Math.Sqrt(draws.Length));
    }

    private KroneckerPosterior Posterior(Planted planted, DenseTensor data)
    {
        var folded = Planted.AsItIs(data);
        return KroneckerPosterior.Solve(folded, new(planted.Sum(_workspace), new double[folded.Gaps.Length]), 0, _workspace);
    }
}
