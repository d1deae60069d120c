using BayesTucker.Kernels;

namespace BayesTucker.FullRank;

/// <summary>
/// Moves a mode's correlations towards none, or in an ordered mode towards their mean at each distance. The variances stay.
/// </summary>
/// <param name="Strength">The weight of that target for the second term, in fibres' worth of evidence for each index.</param>
/// <param name="HasWhiteNoise">
/// True to leave the second term no correlation at all. In complete data the task is to take the noise out, and only noise that
/// is not shared can be told from the signal.
/// </param>
internal readonly record struct Shrinkage(double Strength, bool HasWhiteNoise = false)
{
    /// <summary>Some of what was learnt always stays, or the next step would start from nothing.</summary>
    private const double MostShare = 0.9;

    /// <summary>
    /// The first term holds the strong patterns, which the data shows well, so it is shrunk this much less. In a mode without
    /// order, whose target has no pattern at all, it is shrunk less by as much again.
    /// </summary>
    private const double SignalShare = 0.1;

    /// <summary>Added to each variance, as a share of their mean, so that no direction is ever ruled out.</summary>
    private const double Ridge = 1e-6;

    /// <summary>The mode with both of its factors shrunk.</summary>
    /// <param name="learnt">The factors.</param>
    /// <param name="role">The mode's role.</param>
    /// <param name="observed">The tensor's observed entries. A mode with few fibres for its size is shrunk more.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public ModeCovariance Apply((MatrixView Signal, MatrixView Noise) learnt, ModeRole role, double observed, Workspace workspace)
    {
        double size = learnt.Signal.Rows, share = Strength * size / (size + (observed / size));
        return ModeCovariance.Of(
            Shrunk(learnt.Signal, Math.Min(share * SignalShare * (role == ModeRole.Ordered ? 1 : SignalShare), MostShare), role),
            HasWhiteNoise ? Shrunk(learnt.Noise, 1, ModeRole.Free) : Shrunk(learnt.Noise, Math.Min(share, MostShare), role),
            workspace);
    }

    private static MatrixView Shrunk(MatrixView matrix, double share, ModeRole role)
    {
        int size = matrix.Rows;
        double ridge = Math.Max(Ridge * Enumerable.Range(0, size).Average(i => matrix[i, i]), 1e-30);
        double[] scales = [.. Enumerable.Range(0, size).Select(i => Math.Sqrt(matrix[i, i] + ridge))], target = new double[size];

        // A division by the size, and not by the number of pairs, keeps the target positive definite.
        for (int lag = 0; lag < (role == ModeRole.Ordered ? size : 1); lag++)
        {
            for (int i = lag; i < size; i++)
            {
                target[lag] += matrix[i, i - lag] / scales[i] / scales[i - lag] / size;
            }
        }

        return ModeCovariance.Matrix(size, (i, j) =>
            i == j ? scales[i] * scales[i] : double.Lerp(matrix[i, j], target[i - j] * scales[i] * scales[j], share));
    }
}
