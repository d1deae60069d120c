using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>How the indices of a mode relate to each other.</summary>
internal enum ModeRole
{
    /// <summary>In any way. Their order means nothing.</summary>
    Free,

    /// <summary>In any way, but about alike wherever two are the same distance apart.</summary>
    Ordered,

    /// <summary>Not at all, since the mode is too long to learn how.</summary>
    Independent,
}

/// <summary>
/// One mode's factors Aₙ and Bₙ of the two terms, with the basis that makes both diagonal, as in the paper's Theorem 1. Those of
/// an independent mode are the identity, and are left out.
/// </summary>
/// <param name="Signal">Aₙ.</param>
/// <param name="Noise">Bₙ.</param>
/// <param name="Whiten">Wₙ, with Wₙ Bₙ Wₙᵀ = I and Wₙ Aₙ Wₙᵀ = diag(λₙ).</param>
/// <param name="Colour">Its inverse.</param>
/// <param name="Values">λₙ.</param>
internal sealed record ModeCovariance(MatrixView Signal, MatrixView Noise, MatrixView Whiten, MatrixView Colour, double[] Values)
{
    /// <summary>The start's correlation between any two indices, and the share of an ordered mode over which it fades.</summary>
    private const double StartCorrelation = 0.4, StartRange = 0.125;

    public bool IsIndependent => Signal.Data is null;

    public static ModeCovariance Of(MatrixView signal, MatrixView noise, Workspace workspace)
    {
        using var scope = workspace.Scope();
        MatrixView precision = workspace.Matrix(noise.Rows, noise.Rows), root = workspace.Matrix(noise.Rows, noise.Rows);
        JitteredCholesky.Factor(noise.CopyTo, precision, workspace.Backend.Cholesky);
        workspace.Backend.InvertFromCholesky(precision);
        JitteredCholesky.Factor(precision.CopyTo, root, workspace.Backend.Cholesky);
        double[] values = new double[noise.Rows];
        var (forward, back) = workspace.JointAxes(root, signal, values);
        return new(signal, noise, back.Copy(), forward.T.Copy(), Array.ConvertAll(values, value => Math.Max(value, 0)));
    }

    public static ModeCovariance Independent(int size) => new(default, default, default, default, Elementwise.Ones(size));

    /// <summary>
    /// A start for data of variance 1: a level that all indices share, a smooth part if they are ordered, and noise.
    /// </summary>
    public static ModeCovariance Start(int size, ModeRole role, double noise, Workspace workspace)
    {
        double range = Math.Max(2, StartRange * size);
        double Fading(int lag) => role == ModeRole.Ordered ? Math.Exp(-lag / range) : lag == 0 ? 1 : 0;
        return role == ModeRole.Independent ? Independent(size) : Of(
            Matrix(size, (i, j) => double.Lerp(Fading(Math.Abs(i - j)), 1, StartCorrelation)),
            Matrix(size, (i, j) => i == j ? noise : 0),
            workspace);
    }

    public static MatrixView Matrix(int size, Func<int, int, double> entry)
    {
        var matrix = new MatrixView(size, size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                matrix[i, j] = matrix[j, i] = entry(i, j);
            }
        }

        return matrix;
    }

    /// <summary>The same with more indices after the last.</summary>
    public ModeCovariance Grown(int size, ModeRole role, Workspace workspace) =>
        size == Values.Length ? this
        : IsIndependent ? Independent(size)
        : Of(Grown(Signal, size, role), Grown(Noise, size, role), workspace);

    /// <summary>
    /// Each new index is the mean of the old ones plus a deviation of the usual size, which in an ordered mode follows the one
    /// before it as closely as old neighbours do. So the result is a covariance whatever the old one is.
    /// </summary>
    private static MatrixView Grown(MatrixView old, int size, ModeRole role)
    {
        int known = old.Rows;
        double[] withMean =
            [.. Enumerable.Range(0, known).Select(i => old.Row(i).ToArray().Average()), .. new double[size - known]];
        double ofMean = withMean[..known].Average();
        double Centred(int i, int j) => old[i, j] - withMean[i] - withMean[j] + ofMean;
        double spread = known > 1 ? Enumerable.Range(0, known).Average(i => Centred(i, i)) : ofMean;
        double memory = role != ModeRole.Ordered || known < 2 || !(spread > 0) ? 0
            : Math.Clamp(Enumerable.Range(1, known - 1).Average(i => Centred(i - 1, i)) / spread, 0, 1);
        var grown = Matrix(size, (i, j) => i < known ? old[i, j] : 0);
        for (int i = known; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                grown[i, j] = grown[j, i] = double.Lerp(withMean[j], grown[i - 1, j], memory);
            }

            withMean[i] = double.Lerp(ofMean, withMean[i - 1], memory);
            grown[i, i] = double.Lerp(withMean[i], grown[i, i - 1], memory) + ((1 - (memory * memory)) * spread);
        }

        return grown;
    }
}
