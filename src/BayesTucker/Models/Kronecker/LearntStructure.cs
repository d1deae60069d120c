using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker.FullRank;

/// <summary>What the model learnt of each mode, in terms that a user can read.</summary>
internal static class LearntStructure
{
    /// <summary>As many patterns as one figure can show.</summary>
    private const int MostPatterns = 5;

    /// <summary>The structure of each of the tensor's modes that has a covariance of its own and more than one index.</summary>
    public static ModeStructure[] Of(KroneckerSum covariance, Folding folding)
    {
        using var workspace = new Workspace(threads: 1);
        return [.. Enumerable.Range(0, folding.Blocks.Length)
            .Where(n => folding.Blocks[n] == 0
                && covariance.Modes[folding.ModeOf(n)] is { IsIndependent: false, Values.Length: > 1 })
            .Select(n => Of(n, Marginal(covariance, folding.ModeOf(n)), workspace))];
    }

    /// <summary>The covariance of a fibre along a mode, averaged over the fibres.</summary>
    private static MatrixView Marginal(KroneckerSum covariance, int mode)
    {
        double Others(Func<ModeCovariance, MatrixView> term) =>
            covariance.Modes.Where((other, n) => n != mode && !other.IsIndependent)
            .Select(term).Aggregate(1.0, (size, matrix) => size * Enumerable.Range(0, matrix.Rows).Average(i => matrix[i, i]));
        var (own, signal, noise) = (covariance.Modes[mode], Others(other => other.Signal), Others(other => other.Noise));
        return ModeCovariance.Matrix(own.Values.Length, (i, j) => (signal * own.Signal[i, j]) + (noise * own.Noise[i, j]));
    }

    private static ModeStructure Of(int mode, MatrixView marginal, Workspace workspace)
    {
        int size = marginal.Rows, count = Math.Min(size, MostPatterns);
        var correlations = ModeCovariance.Matrix(size, (i, j) => marginal[i, j] / Math.Sqrt(marginal[i, i] * marginal[j, j]));
        var (axes, values) = (correlations.Copy(), new double[size]);
        workspace.Backend.SymmetricEigen(axes, values);
        double[] signs = [.. Enumerable.Range(0, count).Select(k => Math.CopySign(1, axes.Row(k).ToArray().MaxBy(Math.Abs)))];
        return new(
            mode,
            correlations.ToMatrix(),
            Matrix<double>.Build.Dense(size, count, (i, k) => signs[k] * axes[k, i]),
            [.. values.Take(count).Select(value => Math.Max(value, 0) / size)]);
    }
}
