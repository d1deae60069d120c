using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// The M step. Each Aₗ is a diagonal of own slopes plus a full matrix under a ridge. The full matrices are eliminated, and the
/// own slopes found by generalised least squares: a gap is filled given the other channels' shocks, so what counts is the part
/// of a shock that they do not share.
/// </summary>
internal static class AutoregressionFit
{
    // The least variance of a shock, as a share of its channel's. Below it the precision of a long gap is lost to rounding.
    private const double LeastVariance = 1e-8;

    // The own slopes' ridge, in steps' worth of shocks: a prior standard deviation of 1 for each slope.
    private const double OwnRidge = 1;

    // The own slopes and the covariance depend on each other, and settle in this many rounds.
    private const int Rounds = 2;

    /// <param name="moments">The moments of a complete series.</param>
    /// <param name="settings">The lags and the ridge.</param>
    /// <param name="trust">For each channel, the share of its shocks' correlation with the others' that is believed.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public static Autoregression Fit(LaggedMoments moments, SeriesSettings settings, double[] trust, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (lags, channels, steps) = (settings.Lags, moments.Channels, Math.Max(1, moments.Steps));
        int lagged = lags.Length * channels;
        var gram = moments.Select(lags, workspace);

        // The ridge regression of every column on the lagged ones, and the Gram matrix of what it leaves.
        var inverse = workspace.Matrix(lagged, lagged);
        Factor(inverse, workspace, matrix =>
        {
            gram.RowRange(channels, lagged).ColumnRange(channels, lagged).CopyTo(matrix);
            for (int i = 0; i < lagged; i++)
            {
                // The prior standard deviation of a slope falls with its place among the lags, as in the Minnesota prior.
                matrix[i, i] += settings.Ridge * Math.Pow(1 + (i / channels), 2);
            }
        });
        workspace.Backend.InvertFromCholesky(inverse);
        var regression = workspace.Multiply(inverse, gram.RowRange(channels, lagged));
        var left = workspace.Multiply(gram.RowRange(channels, lagged).T, regression);
        TensorPrimitives.Subtract(gram.Span, left.Span, left.Span);

        MatrixView whitening = new(channels, channels), own = new(lags.Length, channels);
        var filter = workspace.Matrix(gram.Rows, channels);
        own.Row(0).Fill(1);
        Whiten(left, Filter(own, filter), steps, trust, whitening, workspace);
        for (int round = 0; round < Rounds; round++)
        {
            FitOwn(left, workspace.Multiply(whitening, whitening), own, workspace);
            Whiten(left, Filter(own, filter), steps, trust, whitening, workspace);
        }

        var slopes = workspace.Multiply(regression, filter).Copy();
        for (int i = 0; i < lagged; i++)
        {
            slopes[i, i % channels] += own.Span[i];
        }

        var model = new Autoregression(lags, slopes, whitening, new MatrixView(lags.Length, channels));
        Stability.Enforce(model);
        MeasureOpening(model, gram, steps, workspace);
        return model;
    }

    private static void Factor(MatrixView matrix, Workspace workspace, Action<MatrixView> write) =>
        JitteredCholesky.Factor(write, matrix, workspace.Backend.Cholesky);

    /// <summary>The matrix that takes a step and its lags to what the own slopes leave of it.</summary>
    private static MatrixView Filter(MatrixView own, MatrixView filter)
    {
        filter.Span.Clear();
        for (int i = 0; i < filter.Rows; i++)
        {
            filter[i, i % own.Columns] = i < own.Columns ? 1 : -own.Span[i - own.Columns];
        }

        return filter;
    }

    private static void FitOwn(MatrixView gram, MatrixView precision, MatrixView own, Workspace workspace)
    {
        using var scope = workspace.Scope();
        int channels = own.Columns, size = own.Span.Length;
        var normal = workspace.Matrix(size, size);
        Factor(normal, workspace, matrix =>
        {
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j <= i; j += channels)
                {
                    var moments = gram.Row(channels + i).Slice(channels + j, channels);
                    TensorPrimitives.Multiply(precision.Row(i % channels), moments, matrix.Row(i)[j..]);
                }

                matrix[i, i] += OwnRidge;
            }
        });
        for (int i = 0; i < size; i++)
        {
            own.Span[i] = Elementwise.Dot(precision.Row(i % channels), gram.Row(channels + i)[..channels]);
        }

        SmallCholesky.Solve(normal, own.Span);
    }

    /// <summary>The symmetric inverse square root of the shocks' covariance.</summary>
    private static void Whiten(
        MatrixView gram, MatrixView filter, double steps, double[] trust, MatrixView whitening, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var covariance = workspace.Multiply(filter.T, workspace.Multiply(gram, filter));
        for (int i = 0; i < covariance.Rows; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                covariance[i, j] *= (i == j ? 1 : Math.Sqrt(trust[i] * trust[j])) / steps;
            }
        }

        Span<double> values = workspace.Numbers(covariance.Rows);
        workspace.Backend.SymmetricEigen(covariance, values);
        foreach (ref double value in values)
        {
            value = 1 / Math.Sqrt(Math.Max(value, LeastVariance));
        }

        whitening.Span.Clear();
        workspace.AddCongruence(covariance.T, values, whitening);
        whitening.Symmetrise();
    }

    /// <summary>The mean square of the shocks when only the first lags are there, from the Gram matrix.</summary>
    private static void MeasureOpening(Autoregression model, MatrixView gram, double steps, Workspace workspace)
    {
        int channels = model.Channels;
        MatrixView responses = model.Responses(workspace), sums = workspace.Zeros(1, channels);
        for (int k = 0, before = 0; k < model.Lags.Length; k++, before += channels)
        {
            using var scope = workspace.Scope();
            MatrixView rows = gram.RowRange(before, channels), added = responses.RowRange(before, channels);
            var product = workspace.Multiply(rows.ColumnRange(before, channels), added);
            for (int twice = 0; twice < 2 && k > 0; twice++)
            {
                workspace.Backend.Multiply(rows.ColumnRange(0, before), responses.RowRange(0, before), product, accumulate: true);
            }

            for (int c = 0; c < channels; c++)
            {
                TensorPrimitives.MultiplyAdd(added.Row(c), product.Row(c), sums.Span, sums.Span);
            }

            for (int c = 0; c < channels; c++)
            {
                model.Opening[k, c] = Math.Max(1, sums[0, c] / steps);
            }
        }
    }
}
