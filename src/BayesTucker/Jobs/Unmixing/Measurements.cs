using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>The observed entries, held densely with a weight of zero in each gap, so that a sweep is matrix products.</summary>
internal sealed class Measurements : ITarget
{
    // A count of chance gaps is about Poisson, and passes its mean by this many deviations once in thousands of times.
    private const double Deviations = 4;

    private readonly Workspace _workspace;
    private readonly TensorView _weighted;
    private readonly Part _whole;

    private Measurements(Workspace workspace, TensorView weighted, TensorView? weights, double[] energies, int[] counts)
    {
        (_workspace, _weighted, Weights, SampleEnergies, SampleCounts) = (workspace, weighted, weights, energies, counts);
        var grams = weights is { } given ? Contraction.Of(workspace, given) : null;
        _whole = new Part(workspace, Contraction.Of(workspace, weighted), grams, energies.Sum());
    }

    /// <summary>Each entry's relative precision, or null if all are observed and alike.</summary>
    public TensorView? Weights { get; }

    /// <summary>Each sample's weighted sum of squares.</summary>
    public double[] SampleEnergies { get; }

    /// <summary>Each sample's number of observed entries.</summary>
    public int[] SampleCounts { get; }

    public double Energy => _whole.Energy;

    public int Count => SampleCounts.Sum();

    /// <summary>The entries that are not NaN, divided by a unit. The weights, if any, are taken over and changed.</summary>
    public static Measurements Of(Workspace workspace, DenseTensor data, double unit, double[]? weights)
    {
        int[] shape = [.. data.Shape], counts = new int[shape[0]];
        int cells = data.Length / shape[0];
        weights ??= ObservedEntries.Count(data.Values) < data.Length ? Elementwise.Ones(data.Length) : null;
        double[] energies = new double[shape[0]];
        var weighted = unit == 1 && weights is null ? data.View : TensorAlgebra.Uninitialised(shape).View;
        for (int i = 0; i < shape[0]; i++)
        {
            Span<double> sample = weighted.Span.Slice(i * cells, cells);
            if (weighted.Span != data.View.Span)
            {
                TensorPrimitives.Divide(data.Values.Slice(i * cells, cells), unit, sample);
            }

            (energies[i], counts[i]) = weights is null
                ? (Elementwise.Dot(sample, sample), cells)
                : Weigh(sample, weights.AsSpan(i * cells, cells));
        }

        return new Measurements(workspace, weighted, weights is null ? null : new TensorView(weights, shape), energies, counts);
    }

    public NormalEquations Equations(int mode, MatrixView[] loadings) => _whole.Equations(mode, loadings);

    /// <summary>The even or the odd samples, where they lie.</summary>
    public ITarget Half(int parity)
    {
        Contraction Alternate(TensorView all) => new(_workspace, all.AsMatrix().AlternateRows(parity), 1);
        double energy = SampleEnergies.Where((_, i) => i % 2 == parity).Sum();
        return new Part(_workspace, Alternate(_weighted), Weights is { } weights ? Alternate(weights) : null, energy);
    }

    /// <summary>The model less the data, times the weights, in scratch.</summary>
    public TensorView Residual(MatrixView[] loadings)
    {
        var residual = _workspace.Tensor(_weighted.Shape);
        _workspace.Expand(loadings, residual);
        if (Weights is { } weights)
        {
            Elementwise.Multiply(weights.Span, residual.Span);
        }

        Elementwise.AddScaled(-1, _weighted.Span, residual.Span);
        return residual;
    }

    /// <summary>One for each observed entry and zero for each gap, or null if there are no weights.</summary>
    public double[]? Mask() => Weights is { } weights ? Array.ConvertAll(weights.Span.ToArray(), w => w > 0 ? 1.0 : 0) : null;

    /// <summary>True if a cell, given by its index in each mode but the first, is a gap in every sample.</summary>
    public bool IsNeverMeasured(int[] cell) => Weights is { } weights && Enumerable.Range(0, SampleCounts.Length)
        .All(sample => weights.Span[Shapes.Position([sample, .. cell], weights.Shape)] == 0);

    /// <summary>True if more cells are missing from every sample than chance would give, as when scatter is hidden.</summary>
    public bool HasSharedGaps()
    {
        if (Weights is not { } weights)
        {
            return false;
        }

        var samples = weights.AsMatrix();
        double[] sums = new double[samples.Columns];
        for (int i = 0; i < samples.Rows; i++)
        {
            Elementwise.AddScaled(1, samples.Row(i), sums);
        }

        double chance = SampleCounts.Aggregate((double)sums.Length, (cells, seen) => cells * (1 - ((double)seen / sums.Length)));
        return sums.AsSpan().Count(0.0) > chance + (Deviations * Math.Sqrt(chance));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Energy, int Count) Weigh(Span<double> values, Span<double> weights)
    {
        // Masks instead of branches, because gaps fall unpredictably.
        var (energy, count) = (0.0, 0);
        for (int e = 0; e < values.Length; e++)
        {
            long isSeen = (double.IsNaN(values[e]) ? 0 : 1) & (weights[e] > 0 ? 1 : 0);
            double value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(values[e]) & -isSeen);
            weights[e] = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(weights[e]) & -isSeen);
            values[e] = value * weights[e];
            energy += value * values[e];
            count += (int)isSeen;
        }

        return (energy, count);
    }

    /// <summary>Some samples' weighted values, which give the moments, and their weights, which give the Gram matrices.</summary>
    private sealed record Part(Workspace Workspace, Contraction Moments, Contraction? Grams, double Energy) : ITarget
    {
        public NormalEquations Equations(int mode, MatrixView[] loadings)
        {
            var moment = Moments.Except(mode, loadings);
            return Grams is null
                ? NormalEquations.Shared(Workspace, loadings, mode, moment)
                : new NormalEquations(Grams.Except(mode, Array.ConvertAll(loadings, Workspace.PairProducts)), moment);
        }
    }
}
