using BayesTucker.Datasets;
using BayesTucker.Preparing;
using BayesTucker.Tests.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Tests.Preparing;

public class OffsetsTests
{
    private const double Noise = 0.5;

    [Fact]
    public void The_fit_is_that_of_a_dense_ridge_regression_with_the_learnt_spreads() => Problems.ForAll(10, (size, random) =>
    {
        var (rows, columns) = (size + 8, 12);
        var data = SparseTensor.FromDense(Ratings(random.Gaussian(rows), random.Gaussian(columns), random));
        var offsets = Offsets.Learn(Dataset.Of(data));

        var entries = data.Entries().ToArray();
        var design = Matrix<double>.Build.Dense(
            entries.Length, rows + columns, (e, k) => k == entries[e].Index[0] || k == rows + entries[e].Index[1] ? 1 : 0);
        var ridge = Matrix<double>.Build.DenseDiagonal(
            rows + columns, rows + columns, k => Math.Pow(offsets.NoiseStd / offsets.Modes[k < rows ? 0 : 1].Spread, 2));
        var centred = Vector<double>.Build.Dense(entries.Length, e => entries[e].Value) - data.Values.ToArray().Mean();
        var expected = design * (design.TransposeThisAndMultiply(design) + ridge).Solve(design.TransposeThisAndMultiply(centred));
        entries.Select(entry => offsets.At(entry.Index) - offsets.Mean).ShouldBeNear(expected, 0.05 * Noise);
    });

    [Fact]
    public void The_spreads_and_the_noise_are_the_planted_ones()
    {
        var random = new Random(1);
        var (rows, columns) = (2 * random.Gaussian(150), 0.3 * random.Gaussian(120));
        var offsets = Offsets.Learn(Dataset.Of(Ratings(rows, columns, random)));
        offsets.NoiseStd.Should().BeApproximately(Noise, 0.01);
        offsets.Modes.Select(mode => mode.Spread).ShouldBeNear([rows.StandardDeviation(), columns.StandardDeviation()], 0.02);
    }

    [Fact]
    public void A_new_slice_gets_the_conjugate_posterior_and_an_empty_one_the_prior()
    {
        var known = new Offsets(10, 2, [new([9], [9], Spread: 3), new([1, -1], [0.3, 0.4], Spread: 1)]);
        var learnt = known.ForNewSlices(Dataset.Of(DenseTensor.Wrap([15, 11, double.NaN, double.NaN], 2, 2)), 0);

        double precision = (2 / 4.0) + (1 / 9.0);
        learnt.Modes[0].Values.ShouldBeNear([(4 + 2) / 4.0 / precision, 0], 1e-14);
        learnt.Modes[0].Stds.ShouldBeNear([1 / Math.Sqrt(precision), 3], 1e-14);
        learnt.At([1, 1]).Should().Be(9);
        learnt.StdAt([1, 1]).Should().BeApproximately(double.Hypot(3, 0.4), 1e-14);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void Constant_data_is_its_mean_in_any_unit(double level)
    {
        var offsets = Offsets.Learn(Dataset.Of(DenseTensor.FromFunction([4, 5], _ => level)));
        offsets.At([1, 2]).Should().BeApproximately(level, 1e-14 * level);
        offsets.StdAt([1, 2]).Should().BeInRange(0, 1e-12 * (level > 0 ? level : 1));
    }

    private static DenseTensor Ratings(Vector<double> rows, Vector<double> columns, Random random) => DenseTensor.FromFunction(
        [rows.Count, columns.Count],
        i => random.Next(3) == 0 ? double.NaN : Normal.Sample(random, 5 + rows[i[0]] + columns[i[1]], Noise));
}
