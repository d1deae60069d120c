using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesTucker.FullRank;

/// <summary>
/// What the model expects of every cell, on the prepared scale. A reading's noise is the part of the second term that no other
/// cell shares, and the signal is all the rest.
/// </summary>
/// <param name="data">The readings.</param>
/// <param name="state">The covariance, and the gaps' means.</param>
/// <param name="variances">The variance of a reading at each gap.</param>
internal sealed class KroneckerPosterior(FoldedTensor data, KroneckerState state, double[] variances)
    : Predictor([.. data.Readings.Shape])
{
    /// <summary>The gaps' mean is solved to a three-hundredth of their deviation, and a draw to a hundredth.</summary>
    private static readonly SolveEffort MeanEffort = new(100, 1e-5), DrawEffort = new(200, 1e-4);

    private readonly Lock _solving = new();
    private CellMoments? _cells;

    public FoldedTensor Data => data;

    public KroneckerState State => state;

    public double[] Variances => variances;

    /// <summary>Solves for the gaps, from a fill that is nearly right.</summary>
    public static KroneckerPosterior Solve(FoldedTensor data, KroneckerState start, int seed, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var system = new GapSystem(start.Covariance, data.Gaps, workspace);
        double[] fill = [.. start.Fill];
        system.Fill(data.Values, fill, MeanEffort);
        return new(data, start with { Fill = fill }, GapVariances.Of(system, data, seed));
    }

    /// <summary>The mean and the standard deviation that a reading would be given if it alone were a gap.</summary>
    public (double Mean, double Std) LeaveOut(ReadOnlySpan<int> index, Workspace workspace)
    {
        var (moments, cell) = (Everywhere(workspace), data.CellOf(index));

        // The noise took the share vPᵢᵢ of the reading's miss, and left the signal the variance v(1 − vPᵢᵢ).
        double share = Math.Max(1 - (moments.Signal[cell] / moments.Noise[cell]), 1e-12);
        double mean = data.Values[cell] + ((moments.Means[cell] - data.Values[cell]) / share);
        return (data.Restore(cell, mean), data.Normalisation.Unit * Math.Sqrt(moments.Noise[cell] / share));
    }

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        var moments = Everywhere(workspace);
        cells.ForEach((e, index) =>
        {
            int cell = data.CellOf(index);
            mean?[e] = data.Restore(cell, moments.Means[cell]);
            std?[e] = data.Normalisation.Unit * Math.Sqrt(moments.Variance(cell, uncertainty));
        });
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var (random, moments) = (new Xoshiro256StarStar(seed, threadSafe: false), Everywhere(workspace));
        while (true)
        {
            double[] errors = Errors(random, moments, uncertainty, workspace), draw = new double[cells.Count];
            cells.ForEach((e, index) =>
            {
                int cell = data.CellOf(index);
                draw[e] = data.Restore(cell, moments.Means[cell] + errors[cell]);
            });
            yield return draw;
        }
    }

    /// <summary>
    /// One draw of every cell less its mean. At the gaps it is the conditional's. At the readings it has the correlation that
    /// the first term has given a complete tensor, which is exact if the tensor is complete.
    /// </summary>
    private double[] Errors(Random random, CellMoments moments, Uncertainty uncertainty, Workspace workspace)
    {
        using var scope = workspace.Scope();
        double[] errors = FirstTermErrors(random, workspace), atGaps = new double[data.Gaps.Length];
        for (int cell = 0; cell < errors.Length; cell++)
        {
            double noise = uncertainty == Uncertainty.Observation ? Normal.Sample(random, 0, Math.Sqrt(moments.Noise[cell])) : 0;
            errors[cell] = (errors[cell] * Math.Sqrt(moments.Signal[cell])) + noise;
        }

        new GapSystem(state.Covariance, data.Gaps, workspace).Draw(random, atGaps, DrawEffort);
        foreach (var (g, cell) in data.Gaps.Index())
        {
            errors[cell] = atGaps[g] * Math.Sqrt(moments.Variance(cell, uncertainty) / variances[g]);
        }

        return errors;
    }

    /// <summary>
    /// In the whitened basis those errors are independent, with the variances 1 − D⁻¹. Each is scaled to variance 1.
    /// </summary>
    private double[] FirstTermErrors(Random random, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var (covariance, errors) = (state.Covariance, new double[data.Values.Length]);
        TensorView spectrum = covariance.InverseSpectrum(workspace), sizes = workspace.Tensor(data.Shape);
        TensorPrimitives.Subtract(1, spectrum.Span, spectrum.Span);
        KroneckerSum.WriteDiagonal(Array.ConvertAll(covariance.Colour, colour => colour.T), spectrum, sizes, workspace);
        Normal.Samples(random, errors, 0, 1);
        TensorPrimitives.Sqrt<double>(spectrum.Span, spectrum.Span);
        Elementwise.Multiply(spectrum.Span, errors);
        workspace.MultiplyInPlace(new TensorView(errors, data.Shape), covariance.Colour);
        ReadOnlySpan<double> squares = sizes.Span;
        for (int cell = 0; cell < errors.Length; cell++)
        {
            errors[cell] = squares[cell] > 0 ? errors[cell] / Math.Sqrt(squares[cell]) : 0;
        }

        return errors;
    }

    private CellMoments Everywhere(Workspace workspace)
    {
        lock (_solving)
        {
            return _cells ??= Compute(workspace);
        }
    }

    /// <summary>
    /// Without reading i the model would miss it by (Py)ᵢ / Pᵢᵢ, with the variance 1/Pᵢᵢ. The noise v takes the share vPᵢᵢ of
    /// that.
    /// </summary>
    private CellMoments Compute(Workspace workspace)
    {
        using var scope = workspace.Scope();
        var system = new GapSystem(state.Covariance, data.Gaps, workspace);
        var (means, signal, noise) =
            (new double[data.Values.Length], new double[data.Values.Length], new double[data.Values.Length]);
        data.Write(withReadings: true, state.Fill, means);
        state.Covariance.WriteOwnNoise(noise);
        var pull = system.Filled(data.Values, state.Fill);
        system.TimesPrecision(pull);
        ReadOnlySpan<double> pulls = pull.Span, precisions = system.Diagonal().Span;
        for (int cell = 0; cell < means.Length; cell++)
        {
            means[cell] -= noise[cell] * pulls[cell];
            signal[cell] = noise[cell] * Math.Max(1 - (noise[cell] * precisions[cell]), 0);
        }

        foreach (var (g, cell) in data.Gaps.Index())
        {
            (means[cell], signal[cell]) = (state.Fill[g], Math.Max(variances[g] - noise[cell], 0));
        }

        return new(means, signal, noise);
    }

    private sealed record CellMoments(double[] Means, double[] Signal, double[] Noise)
    {
        public double Variance(int cell, Uncertainty uncertainty) =>
            Signal[cell] + (uncertainty == Uncertainty.Observation ? Noise[cell] : 0);
    }
}
