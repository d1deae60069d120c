using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>
/// The majorise-minimise step for one mode's Aₙ and Bₙ. The covariance is linear in the two, so both move at once, and the
/// likelihood of the completed tensors cannot fall. docs/method.md derives it.
/// </summary>
internal static class CovarianceStep
{
    /// <summary>Below this share of the largest, an eigenvalue is rounding error.</summary>
    private const double Rounding = 1e-15;

    /// <summary>The better Aₙ and Bₙ.</summary>
    /// <param name="covariance">The present covariance.</param>
    /// <param name="whitened">Wy for tensors whose outer products add up to the data's expected one.</param>
    /// <param name="mode">n.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public static (MatrixView Signal, MatrixView Noise) Improve(
        KroneckerSum covariance, IReadOnlyList<TensorView> whitened, int mode, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (own, size) = (covariance.Modes[mode], covariance.Shape[mode]);
        MatrixView signalSeen = workspace.Zeros(size, size), noiseSeen = workspace.Zeros(size, size);
        TensorView inverse = covariance.InverseSpectrum(workspace), scores = workspace.Tensor(covariance.Shape);

        // In the whitened basis the other modes contribute the outer product of their λ to the first term, and 1 to the second.
        double[] before = Roots(covariance.Modes[..mode]), after = Roots(covariance.Modes[(mode + 1)..]);
        foreach (var tensor in whitened)
        {
            TensorPrimitives.Multiply(tensor.Span, inverse.Span, scores.Span);
            workspace.AddGram(scores, mode, noiseSeen);
            Weigh(scores.Span, before, size, after);
            workspace.AddGram(scores, mode, signalSeen);
        }

        double[] noiseExpected = SliceSums(inverse, mode);
        Weigh(inverse.Span, Array.ConvertAll(before, root => root * root), size, Array.ConvertAll(after, root => root * root));
        return (
            Solve(signalSeen, own.Values, SliceSums(inverse, mode), own.Colour, workspace),
            Solve(noiseSeen, Elementwise.Ones(size), noiseExpected, own.Colour, workspace));
    }

    private static double[] Roots(ModeCovariance[] modes)
    {
        double[] roots = new double[modes.Aggregate(1, (length, mode) => length * mode.Values.Length)];
        KroneckerSum.WriteOuter(modes.Select(mode => Array.ConvertAll(mode.Values, Math.Sqrt)), roots);
        return roots;
    }

    /// <summary>Multiplies a tensor by weights for the modes before and after one.</summary>
    private static void Weigh(Span<double> tensor, double[] before, int size, double[] after)
    {
        for (int b = 0, length = size * after.Length; b < before.Length; b++)
        {
            var slab = tensor.Slice(b * length, length);
            Elementwise.Scale(before[b], slab);
            for (int i = 0; i < size && after.Length > 1; i++)
            {
                Elementwise.Multiply(after, slab.Slice(i * after.Length, after.Length));
            }

            if (after is [not 1 and double only])
            {
                Elementwise.Scale(only, slab);
            }
        }
    }

    private static double[] SliceSums(TensorView tensor, int mode)
    {
        int size = tensor.Shape[mode], after = tensor.After(mode);
        double[] slab = new double[size * after];
        for (int start = 0; start < tensor.Length; start += slab.Length)
        {
            Elementwise.AddScaled(1, tensor.Span.Slice(start, slab.Length), slab);
        }

        return [.. Enumerable.Range(0, size).Select(i => TensorPrimitives.Sum<double>(slab.AsSpan(i * after, after)))];
    }

    /// <summary>The X with X diag(expected) X = Λ seen Λ, where Λ is the present factor in the whitened basis.</summary>
    private static MatrixView Solve(MatrixView seen, double[] present, double[] expected, MatrixView colour, Workspace workspace)
    {
        using var scope = workspace.Scope();
        double[] roots = Array.ConvertAll(expected, sum => Math.Sqrt(Math.Max(sum, double.Epsilon)));
        double[] scales = [.. roots.Zip(present, (root, value) => root * value)], values = new double[roots.Length];
        for (int i = 0; i < scales.Length; i++)
        {
            Elementwise.Multiply(scales, seen.Row(i));
            Elementwise.Scale(scales[i], seen.Row(i));
        }

        workspace.Backend.SymmetricEigen(seen, values);
        for (int i = 0; i < values.Length; i++)
        {
            TensorPrimitives.Divide(seen.Row(i), roots, seen.Row(i));
            Elementwise.Scale(Math.Pow(Math.Max(values[i], Rounding * values[0]), 0.25), seen.Row(i));
        }

        var result = new MatrixView(roots.Length, roots.Length);
        workspace.Backend.AddGram(workspace.Multiply(colour, seen.T), result);
        return result;
    }
}
