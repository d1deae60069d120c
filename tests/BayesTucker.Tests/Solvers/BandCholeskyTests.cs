using BayesTucker.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.Tests.Solvers;

public class BandCholeskyTests
{
    private const int Width = BandCholesky.Bandwidth + 1;

    [Fact]
    public void The_solve_and_the_band_of_the_inverse_are_those_of_the_dense_matrix() => Problems.ForAll(20, (n, random) =>
    {
        var root = random.Gaussian(n, n).MapIndexed((i, j, value) => j <= i && i - j < Width ? value : 0);
        var (band, b) = (root.TransposeAndMultiply(root), random.Gaussian(n));
        double[] diagonal = [.. b.Select(_ => 0.1 + random.NextDouble())];
        double[] factor = new double[n * Width], inverse = new double[n * Width], x = [.. b];
        var dense = band + (2.5 * Matrix<double>.Build.DenseOfDiagonalArray(diagonal));

        BandCholesky.Factor(Packed(band), 2.5, diagonal, factor);
        BandCholesky.Solve(factor, x);
        BandCholesky.SelectedInverse(factor, inverse);
        x.ShouldBeNear(dense.Solve(b), 1e-12);
        inverse.ShouldBeNear(Packed(dense.Inverse()), 1e-12);
    });

    [Fact]
    public void A_singular_band_still_has_positive_finite_pivots()
    {
        var differences = Matrix<double>.Build.Dense(5, 6, (i, j) => j == i ? 1 : j == i + 1 ? -1 : 0);
        double[] factor = new double[6 * Width];
        BandCholesky.Factor(Packed(differences.TransposeThisAndMultiply(differences)), 1, new double[6], factor);
        factor.Chunk(Width).Should().OnlyContain(row => row[0] > 0 && double.IsFinite(row[0]));
    }

    private static double[] Packed(Matrix<double> a) =>
    [
        .. from i in Enumerable.Range(0, a.RowCount)
           from j in Enumerable.Range(i, Width)
           select j < a.RowCount ? a[i, j] : 0,
    ];
}
