using BayesTucker.Kernels;
using BayesTucker.Tensors;
using BayesTucker.Unmixing;
using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using static BayesTucker.Tests.Unmixing.Mixtures;

namespace BayesTucker.Tests.Unmixing;

/// <summary>The algebra against explicit sums and Jacobians, and the error bars against planted truth.</summary>
public class ErrorBarTests
{
    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(0.1, 0.5)]
    public void The_95_percent_bands_cover_the_true_spectra_and_amounts(double noise, double missing)
    {
        List<(double Truth, double Score)> spectra = [], amounts = [];
        for (int seed = 0; seed < 24; seed++)
        {
            var truth = Of(2 + (seed % 3), [10, 30, 20], seed);
            var found = Tucker.Unmix(truth.Measure(noise, missing, seed), OneThread);
            found.Count.Should().Be(truth.Count);
            spectra.AddRange(truth.Scores(found, 1).Concat(truth.Scores(found, 2)));
            amounts.AddRange(truth.Scores(found, 0));
        }

        // The tails are covered more often than the bands, because an estimate cannot fall below zero.
        foreach (var loadings in new[] { spectra, spectra.Where(loading => loading.Truth > 0.05), amounts })
        {
            loadings.Average(loading => Math.Abs(loading.Score) < 1.96 ? 1 : 0).Should().BeInRange(0.9, 0.98);
        }
    }

    [Theory]
    [InlineData("none", 1e-3, 1e-3)]
    [InlineData("scattered", 0.05, 0.25)]
    [InlineData("diagonal", 0.05, 0.25)]
    public void The_spectra_have_the_errors_of_the_explicit_Jacobian(string gaps, double usual, double worst)
    {
        int[] shape = [6, 16, 12];
        var data = Of(2, shape, seed: 1).Measure(0.02, gaps == "scattered" ? 0.4 : 0);
        data = DenseTensor.FromFunction(shape, i => gaps == "diagonal" && Math.Abs(i[1] - i[2] - 2) < 2 ? double.NaN : data[i]);
        var found = Tucker.Unmix(data, OneThread with { Components = 2 });
        var (factors, entries) = (found.Factors, SparseTensor.FromDense(data).Entries().ToArray());
        (int Mode, int Row, int Column)[] loadings =
            [.. from n in Enumerable.Range(0, 3) from e in factors[n].EnumerateIndexed() select (n, e.Item1, e.Item2)];
        var jacobian = Matrix<double>.Build.Dense(entries.Length, loadings.Length, (e, p) =>
            entries[e].Index[loadings[p].Mode] != loadings[p].Row ? 0 : Enumerable.Range(0, 3).Where(n => n != loadings[p].Mode)
                .Aggregate(1.0, (product, n) => product * factors[n][entries[e].Index[n], loadings[p].Column]));

        // A heavy penalty on each spectrum's change of length stands for the convention.
        var lengths = Matrix<double>.Build.Dense(4, loadings.Length, (k, p) =>
            loadings[p] is var (n, i, r) && (n, r) == (1 + (k / 2), k % 2) ? 1e4 * factors[n][i, r] : 0);
        var variances = (jacobian.TransposeThisAndMultiply(jacobian) + lengths.TransposeThisAndMultiply(lengths)).Inverse();

        var std = found.FactorStd;
        double[] ratios = [.. loadings.Index().Where(p => p.Item.Mode > 0)
            .Select(p => std[p.Item.Mode][p.Item.Row, p.Item.Column] / found.NoiseStd / Math.Sqrt(variances[p.Index, p.Index]))];
        ratios.Average().Should().BeApproximately(1, usual);
        ratios.Should().AllSatisfy(ratio => ratio.Should().BeApproximately(1, worst));
    }

    [Fact]
    public void Core_consistency_is_that_of_the_least_squares_core()
    {
        var truth = Of(3, [7, 12, 10], seed: 1);
        var core = DenseTensor.FromFunction([3, 3, 3], i => i is [0, 1, 2] ? 0.6 : i.Distinct().Count() == 1 ? 1 : 0);
        var model = Tucker.Decompose(core.MultiModeProduct(truth.Factors), OneThread.Fit);
        using var workspace = new Workspace(1);
        DenoisedSignal.Of(workspace, model, 1).Diagnose([.. truth.Factors.Select(factor => factor.ToView().T.Copy())], null)
            .Consistency.Should().BeApproximately(100 * (1 - (0.6 * 0.6 / 3)), 1e-2);
    }

    [Fact]
    public void The_equations_of_any_shape_and_half_are_the_explicit_sums() =>
        Gen.Select(Gen.Int[2, 5].Array[3, 5], Gen.Int[1, 3], Gen.Bool, Gen.Int[-1, 1]).Seeded().Sample(
            (shape, count, hasGaps, parity) =>
            {
                var data = Disturb(DenseTensor.FromFunction(shape, _ => 0), 1, hasGaps ? 0.3 : 0, count);
                var entries = SparseTensor.FromDense(data).Entries().Where(e => parity < 0 || e.Index[0] % 2 == parity)
                    .Select(e => (Index: (int[])[parity < 0 ? e.Index[0] : e.Index[0] / 2, .. e.Index[1..]], e.Value)).ToArray();
                int[] sizes = [parity < 0 ? shape[0] : (shape[0] + 1 - parity) / 2, .. shape[1..]];
                MatrixView[] loadings =
                    [.. sizes.Select((size, n) => Matrix<double>.Build.Random(count, size, n).ToView().Copy())];
                using var workspace = new Workspace(1);
                var whole = Measurements.Of(workspace, data, 1, null);
                var target = parity < 0 ? whole : whole.Half(parity);
                for (int mode = 0; mode < shape.Length; mode++)
                {
                    var equations = target.Equations(mode, loadings);
                    var last = entries.Where(e => e.Index[mode] == sizes[mode] - 1).ToArray();
                    double Slope(int[] index, int r) =>
                        index.Select((i, n) => n == mode ? 1 : loadings[n][r, i]).Aggregate((a, b) => a * b);
                    equations.Moment[count - 1, sizes[mode] - 1].Should()
                        .BeApproximately(last.Sum(e => e.Value * Slope(e.Index, count - 1)), 1e-9);
                    equations.GramAt(sizes[mode] - 1, 0, count - 1).Should()
                        .BeApproximately(last.Sum(e => Slope(e.Index, 0) * Slope(e.Index, count - 1)), 1e-9);
                }
            },
            iter: 60, threads: 1);
}
