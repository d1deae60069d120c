using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>
/// The Gaussian conditional given some neighbours. One thread reuses it from one set of neighbours to the next.
/// </summary>
internal sealed class KrigingSystem
{
    private double[] _factor = [], _cross = [];
    private FieldKernel _kernel = null!;
    private SiteList _neighbours = null!;

    /// <summary>
    /// L, where the neighbours' covariance is LLᵀ. Its diagonal holds the deviation of each given those before.
    /// </summary>
    public MatrixView Factor { get; private set; }

    /// <summary>L⁻¹y: the error of predicting each neighbour from those before it, in standard deviations.</summary>
    public Span<double> Innovations => _factor.AsSpan(Factor.Rows * Factor.RowStride, Factor.Rows);

    /// <summary>False if the covariance is not positive definite in double precision.</summary>
    public bool TryCondition(FieldKernel kernel, SiteList neighbours, ReadOnlySpan<double> values)
    {
        // The values ride along as a last row, which the factorisation turns into the innovations.
        int n = neighbours.Count, stride = MaternTerm.Padded(n + 1);
        var bordered = new MatrixView(Scratch.AtLeast(ref _factor, (n + 1) * stride), 0, n + 1, stride);
        kernel.Covariance(neighbours, bordered);
        values.CopyTo(bordered.Row(n));
        bordered[n, n] = double.MaxValue;
        (_kernel, _neighbours, Factor) = (kernel, neighbours, bordered.RowRange(0, n).ColumnRange(0, n));
        return SmallCholesky.Factor(bordered.ColumnRange(0, n + 1));
    }

    public void Condition(FieldKernel kernel, SiteList neighbours, ReadOnlySpan<double> values)
    {
        if (!TryCondition(kernel, neighbours, values))
        {
            throw new ArithmeticException("The field's covariance is not positive definite, or a reading is not finite.");
        }
    }

    /// <summary>The mean and variance of a new reading at each target.</summary>
    public void Predict(SiteList targets, Span<double> mean, Span<double> variance)
    {
        int n = _neighbours.Count, count = targets.Count, width = targets.Coordinates.Columns;
        var cross = new MatrixView(Scratch.AtLeast(ref _cross, (n + 2) * width), 0, n + 2, width);
        _kernel.CrossCovariance(_neighbours, targets, cross);
        SmallProducts.SolveLower(Factor, cross.RowRange(0, n));

        Span<double> innovations = Innovations, sums = cross.Row(n), explained = cross.Row(n + 1);
        for (int i = 0; i < n; i++)
        {
            var row = cross.Row(i);
            Vectors.AddScaled(innovations[i], row, sums);
            TensorPrimitives.MultiplyAdd<double>(row, row, explained, explained);
        }

        sums[..count].CopyTo(mean);
        for (int j = 0; j < count; j++)
        {
            int channel = targets.Sites[j].Channel;
            variance[j] = Math.Max(_kernel.Variance(channel) - explained[j], _kernel.Noise[channel]);
        }
    }
}
