using System.Numerics.Tensors;
using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// Turns a free fit to components that are nearly non-negative, and cuts off the rest. Each mode's purest slices become its
/// components, found by successive projection (Araújo and colleagues, 2001). The other slices are then positive mixtures of
/// those, and the core is the signal where they meet.
/// </summary>
internal static class NonNegativeStart
{
    /// <summary>A slice fainter than this share of the strongest has too uncertain a direction to count as pure.</summary>
    private const double Faint = 0.1;

    public static StartingPoint Of(Posterior q, Problem problem)
    {
        var workspace = problem.Workspace;
        using var scope = workspace.Scope();
        q.UpdateMoments();
        MatrixView[] factors = q.Means, changes = new MatrixView[factors.Length];
        foreach (var (n, factor) in q.Factors.Index().Where(mode => !mode.Item.IsFixed))
        {
            var signal = workspace.Multiply(factor.Mean, workspace.SquareRoot(q.Core.MeanGram(q.MeanMoments, n)).T);
            var pure = workspace.Multiply(workspace.Selection(PurestRows(signal), factor.Mean.Rows), factor.Mean);
            factors[n] = workspace.Multiply(factor.Mean, pure.ToMatrix().PseudoInverse().ToView()).Copy();
            changes[n] = workspace.Multiply(workspace.Diagonal(CutAndNormalise(factors[n])), pure);
        }

        var core = workspace.Multiply(q.Core.Mean, changes).Copy();
        TensorPrimitives.Max(core.Span, 0, core.Span);
        return new StartingPoint(core, factors, q.Noise.Precision)
        {
            CorePrecision = Elementwise.Dot(core.Span, core.Span) is > 0 and double energy ? core.Length / energy : 1,
            Weights = q.Noise.Weights,
            IsNonNegative = true,
        };
    }

    /// <summary>The rows that point furthest from each other, one for each column. The matrix is overwritten.</summary>
    private static int[] PurestRows(MatrixView signal)
    {
        double Length(int row) => Math.Sqrt(Elementwise.Dot(signal.Row(row), signal.Row(row)));
        var rows = Enumerable.Range(0, signal.Rows).ToList();
        double floor = (Faint * rows.Max(Length)) + double.Epsilon;
        rows.ForEach(row => TensorPrimitives.Divide(signal.Row(row), Length(row) + floor, signal.Row(row)));
        int[] purest = new int[signal.Columns];
        for (int r = 0; r < purest.Length; r++)
        {
            rows.Remove(purest[r] = rows.MaxBy(Length));
            double[] pure = signal.Row(purest[r]).ToArray();
            double square = Elementwise.Dot(pure, pure) + double.Epsilon;
            rows.ForEach(row => Elementwise.AddScaled(-Elementwise.Dot(signal.Row(row), pure) / square, pure, signal.Row(row)));
        }

        return purest;
    }

    /// <summary>
    /// Sets what is negative to zero, gives each column a mean square of 1, and returns what it was divided by.
    /// </summary>
    private static double[] CutAndNormalise(MatrixView factor)
    {
        TensorPrimitives.Max(factor.Span, 0, factor.Span);
        double[] sizes = [.. Enumerable.Range(0, factor.Columns)
            .Select(r => Math.Sqrt(Enumerable.Range(0, factor.Rows).Average(i => factor[i, r] * factor[i, r])))
            .Select(size => size > 0 ? size : 1)];
        for (int i = 0; i < factor.Rows; i++)
        {
            TensorPrimitives.Divide(factor.Row(i), sizes, factor.Row(i));
        }

        return sizes;
    }
}
