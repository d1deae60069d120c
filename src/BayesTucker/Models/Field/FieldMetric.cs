using System.Numerics;
using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>The distance by which neighbours are found: |Fᵀ·lag| for a lower triangular F. A cell has a volume of one.</summary>
internal sealed class FieldMetric(MatrixView factor)
{
    /// <summary>About as many cells as the neighbours of a tile are spread over.</summary>
    private const int Lags = 1000;

    public static FieldMetric Euclidean { get; } = new(new MatrixView([1, 0, 0, 0, 1, 0, 0, 0, 1], 0, 3, 3));

    public MatrixView Factor => factor;

    /// <summary>The metric whose balls have the shape of the lags at which a kernel is largest.</summary>
    public static FieldMetric Of(FieldKernel kernel, FieldGrid grid)
    {
        var (frontier, seen, moments) =
            (new PriorityQueue<Site, double>([(default, 0)]), new HashSet<Site> { default }, new MatrixView(3, 3));
        int count = 0;
        for (; count < Lags && frontier.TryDequeue(out var lag, out _); count++)
        {
            for (int i = 0; i < 9; i++)
            {
                moments.Span[i] += (double)lag[i / 3] * lag[i % 3];
            }

            for (int step = 0; step < 27; step++)
            {
                var next = new Site(lag.X + (step / 9) - 1, lag.Y + (step / 3 % 3) - 1, lag.Z + (step % 3) - 1, 0);
                if (Enumerable.Range(0, 3).All(axis => Math.Abs(next[axis]) < grid.Size(axis)) && seen.Add(next))
                {
                    frontier.Enqueue(next, -kernel.TotalCovariance(next));
                }
            }
        }

        // A cell's own width has a variance of 1/12, which keeps the moments positive definite.
        int axes = grid.Axes;
        var inverse = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build
            .Dense(axes, axes, (i, j) => (moments[i, j] / count) + (i == j ? 1.0 / 12 : 0)).Inverse();
        var root = (inverse / Math.Pow(inverse.Determinant(), 1.0 / axes)).Cholesky().Factor;
        var result = Euclidean.Factor.Copy();
        foreach (var (i, j, value) in root.EnumerateIndexed())
        {
            result[i, j] = value;
        }

        return new FieldMetric(result);
    }

    public Vector3 Place(Site site) => Place(site.X, site.Y, site.Z);

    public Vector3 Place(double x, double y, double z) => new(
        (float)((factor[0, 0] * x) + (factor[1, 0] * y) + (factor[2, 0] * z)),
        (float)((factor[1, 1] * y) + (factor[2, 1] * z)),
        (float)(factor[2, 2] * z));
}
