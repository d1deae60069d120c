using BayesTucker.Analysis;
using BayesTucker.Field;
using BayesTucker.Kernels;
using BayesTucker.Series;
using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Neighbours;

/// <summary>Both neighbour models against the textbook conditional of a dense Gaussian.</summary>
public sealed class ConditionalTests : IDisposable
{
    private const int Draws = 4000;

    private readonly Workspace _workspace = new(1);

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData(GapPosterior.WidestForVariances, 1e-8, 1e-8)]
    [InlineData(0, 0.02, 0.15)]
    public void A_series_gives_the_conditional_by_its_factor_and_by_conjugate_gradients(
        int widest, double meanSlack, double varianceSlack)
    {
        const int Steps = 40;
        double[] whitening = [1.5, -0.4, -0.4, 1], first = [0.5, 0.1, -0.2, 0.4], fifth = [0.2, 0, 0.1, -0.15];
        var model =
            new Autoregression([1, 5], new([.. first, .. fifth], 0, 4, 2), new(whitening, 0, 2, 2), new([1, 1, 1, 1], 0, 2, 2));
        var shortModel = new Autoregression([1], new(first, 0, 2, 2), model.Whitening, new([1, 1], 0, 1, 2));
        var data = DenseTensor.FromFunction([Steps, 2], i => i[0] is > 20 and < 27 ? double.NaN : 0).Observed(1, 0.25, seed: 1);
        double[] shockVariances = [.. Enumerable.Range(0, 2 * Steps).Select(cell => 1 + (0.5 * Math.Sin(cell)))];

        // Each column of the map gives one shock from the whole series.
        var map = Matrix<double>.Build.DenseIdentity(2 * Steps);
        foreach (var (lag, slopes) in new[] { (1, first), (5, fifth) })
        {
            for (int t = lag; t < Steps; t++)
            {
                map.SetSubMatrix(2 * (t - lag), 2 * t, -Matrix<double>.Build.DenseOfRowMajor(2, 2, slopes));
            }
        }

        map *= Matrix<double>.Build.DenseIdentity(Steps).KroneckerProduct(Matrix<double>.Build.Dense(2, 2, whitening));
        var precision = map * Matrix<double>.Build.DiagonalOfDiagonalArray(shockVariances).Inverse() * map.Transpose();
        var (gaps, mean, covariance) = Condition(precision.Inverse(), data.ToArray());

        var series = new GappedSeries(new MatrixView(data.ToArray(), 0, Steps, 2));
        var posterior = new GapPosterior(series, model, shortModel, new(shockVariances, 0, Steps, 2), widest, _workspace);
        double[] filled = data.Map((_, x) => double.IsNaN(x) ? 0 : x).ToArray();
        posterior.Fill(new MatrixView(filled, 0, Steps, 2));
        var random = new Random(2);
        double[][] draws = [.. Enumerable.Range(0, Draws).Select(_ => posterior.Draw(random))];

        gaps.Select(gap => filled[gap]).Should().Equal(mean, (a, b) => Math.Abs(a - b) < meanSlack);
        posterior.Variances().Zip(covariance.Diagonal(), (a, b) => Math.Abs((a / b) - 1)).Average()
            .Should().BeLessThan(varianceSlack);
        ShouldHaveCovariance(draws, covariance);
    }

    [Fact]
    public void A_field_gives_the_conditional_of_its_kernel()
    {
        var data = Sensors.Landscape(7).Observed(0, 0.3, seed: 1).Map((i, x) => i is [> 2 and < 5, > 2 and < 6] ? double.NaN : x);
        var kernel = FieldKernel.Start(axes: 2, channels: 1);
        var model = new FieldModel(new FieldSettings(
            new FieldLayout(2, [0, 1], null), new ChannelUnits([0], [1]), FieldMetric.Euclidean, new Neighbourhood(64, 0),
            new KernelMixture([kernel], [1], 1, [1])));
        var prior = Matrix<double>.Build.Dense(49, 49, (a, b) =>
            kernel.Terms.Sum(term => Covariance(term, (a / 7) - (b / 7), (a % 7) - (b % 7))) + (a == b ? kernel.Noise[0] : 0));
        var (gaps, mean, covariance) = Condition(prior, data.ToArray());

        double[] means = new double[gaps.Length], variances = new double[gaps.Length];
        var system = new KrigingSystem();
        var grid = new FieldGrid(data, model.Settings.Layout, model.Settings.Units);
        var readings = new SiteList(grid, [.. Enumerable.Range(0, 49).Except(gaps)]);
        system.Condition(kernel, readings, readings.Values);
        system.Predict(new SiteList(grid, gaps), means, variances);

        means.Should().Equal(mean, (a, b) => Math.Abs(a - b) < 1e-8);
        variances.Should().Equal(covariance.Diagonal(), (a, b) => Math.Abs(a - b) < 1e-8);

        // The whole model gives the same means, and scales the variances to the roughness that it meets.
        (means, variances, _) = model.Predict(data, gaps, _workspace);
        var random = new Random(3);
        double[][] draws = [.. Enumerable.Range(0, Draws).Select(_ => new double[gaps.Length])];
        Array.ForEach(draws, errors => model.DrawErrors(data, gaps, random, errors, _workspace));

        means.Should().Equal(mean, (a, b) => Math.Abs(a - b) < 1e-8);
        var scale =
            Matrix<double>.Build.DiagonalOfDiagonalArray([.. variances.Select((own, e) => Math.Sqrt(own / covariance[e, e]))]);
        ShouldHaveCovariance(draws, scale * covariance * scale);
    }

    private static double Covariance(KernelTerm term, int x, int y)
    {
        double r = double.Hypot((term.Metric[0, 0] * x) + (term.Metric[1, 0] * y), term.Metric[1, 1] * y), u = 1 / (1 + (r / 4));
        double shape = 1 + (term.Smooth * r * u) + (term.Smooth * term.Smoother * 5 / 12 * r * r * u * u);
        return term.Covariance[0, 0] * Math.Pow(u, 4) * shape;
    }

    private static (int[] Gaps, Vector<double> Mean, Matrix<double> Covariance) Condition(Matrix<double> prior, double[] values)
    {
        int[] gaps = [.. Enumerable.Range(0, values.Length).Where(cell => double.IsNaN(values[cell]))];
        int[] seen = [.. Enumerable.Range(0, values.Length).Except(gaps)];
        Matrix<double> Part(int[] rows, int[] columns) =>
            Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => prior[rows[i], columns[j]]);
        var gain = Part(gaps, seen) * Part(seen, seen).Inverse();
        return (gaps, gain * Vector<double>.Build.Dense(seen.Length, i => values[seen[i]]),
            Part(gaps, gaps) - (gain * Part(seen, gaps)));
    }

    private static void ShouldHaveCovariance(double[][] draws, Matrix<double> expected)
    {
        foreach (var (i, j, covariance) in expected.EnumerateIndexed())
        {
            double size = Math.Sqrt(expected[i, i] * expected[j, j]);
            draws.Select(draw => draw[i] * draw[j]).Mean().Should().BeApproximately(covariance, 0.1 * size);
        }

        expected.Diagonal().Select((variance, i) => Math.Abs(draws.Average(draw => draw[i])) / Math.Sqrt(variance / draws.Length))
            .Should().OnlyContain(score => score < 4);
    }
}
