using System.Runtime.CompilerServices;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>Predictions for every cell.</summary>
internal static class DensePrediction
{
    /// <summary>Cells per slab: enough for full-speed products, and few enough to stay in cache.</summary>
    private const int SlabCells = 1 << 18;

    /// <summary>Writes the predictive mean into a tensor of the model's shape.</summary>
    public static void WriteMean(this Fitted fitted, Workspace workspace, TensorView result) =>
        workspace.Multiply(fitted.Core, fitted.Means, result);

    /// <summary>Writes the predictive standard deviation into a tensor of the model's shape.</summary>
    public static void WriteStd(this Fitted fitted, Workspace workspace, Uncertainty uncertainty, TensorView result)
    {
        using var scope = workspace.Scope();
        var core = fitted.UnitCore(workspace);
        var seen = fitted.VarianceFactors(workspace);
        var firstSeen = seen[0];
        int rows = result.Shape[0], step = Math.Max(1, SlabCells / result.After(0));
        for (int start = 0; start < rows; start += step)
        {
            using var inner = workspace.Scope();
            int count = Math.Min(step, rows - start);
            var part = fitted.Slab(start, count);
            var variance = result.Slab(start, count, workspace);
            seen[0] = firstSeen.RowRange(start, count);
            workspace.Multiply(fitted.CoreCovariance.VarianceCore(workspace), seen, variance);
            if (part.Modes.All(mode => mode.Covariance is SharedBasisCovariance))
            {
                AddFactorVariance(workspace, part.Modes, core, 0, false, variance);
            }
            else
            {
                var cells = EntryList.All(variance.Shape);
                EntryPrediction.AddFactorVariance(workspace, part.Modes, core, cells, variance.Span);
            }

            if (uncertainty == Uncertainty.Observation)
            {
                AddNoise(workspace, part, variance.Span);
            }

            ToStd(fitted.Scale, variance.Span);
        }
    }

    /// <summary>The factors of <see cref="CoreCovariance.VarianceCore"/>, in scratch.</summary>
    public static MatrixView[] VarianceFactors(this Fitted fitted, Workspace workspace) =>
        [.. fitted.Modes.Select((mode, n) => fitted.CoreCovariance.VarianceFactor(workspace, n, mode.Mean, mode.Covariance))];

    /// <summary>Turns variances in the unit of the scale into standard deviations in the data's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ToStd(double scale, Span<double> variances)
    {
        foreach (ref double value in variances)
        {
            value = scale * Math.Sqrt(Math.Max(value, 0));
        }
    }

    /// <summary>
    /// Adds (Ḡ ×ₙ∈S Wₙᵀ ×ₖ∉S Ūₖ)² ×ₙ∈S sₙ for each non-empty set S of modes. The modes before <paramref name="mode"/> are
    /// decided already, and <paramref name="uncertain"/> tells whether S holds one of them.
    /// </summary>
    private static void AddFactorVariance(
        Workspace workspace, FittedMode[] modes, TensorView x, int mode, bool uncertain, TensorView sum)
    {
        if (mode == modes.Length)
        {
            Elementwise.Square(x.Span);
            Elementwise.AddScaled(1, x.Span, sum.Span);
            return;
        }

        if (uncertain || mode < modes.Length - 1)
        {
            using var certain = workspace.Scope();
            AddFactorVariance(workspace, modes, workspace.ModeProduct(x, modes[mode].Mean, mode), mode + 1, uncertain, sum);
        }

        using var scope = workspace.Scope();
        var rows = (SharedBasisCovariance)modes[mode].Covariance;
        var part = workspace.Tensor(sum.Shape, mode, rows.Basis.Columns);
        part.Span.Clear();
        AddFactorVariance(workspace, modes, workspace.ModeProduct(x, rows.Basis.T, mode), mode + 1, true, part);
        Elementwise.AddScaled(1, workspace.ModeProduct(part, rows.Coefficients, mode).Span, sum.Span);
    }

    private static void AddNoise(Workspace workspace, Fitted fitted, Span<double> variance)
    {
        using var scope = workspace.Scope();
        Span<double> noise = workspace.Numbers(variance.Length);
        noise[0] = 1;
        int length = 1;
        foreach (var mode in fitted.Modes)
        {
            length = Elementwise.ExtendOuter(noise, length, Array.ConvertAll(mode.SlicePrecision, precision => 1 / precision));
        }

        Elementwise.AddScaled(fitted.NoiseInflation / fitted.NoisePrecision, noise, variance);
    }
}
