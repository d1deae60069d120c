using System.Globalization;
using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;
using BayesTucker.Unmixing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>
/// The substances in a set of mixtures: a trilinear (PARAFAC) model whose first mode is the samples. It is immutable and safe to
/// share between threads.
/// </summary>
/// <remarks>
/// Every spectrum has a sum of squares of 1 and its largest entry is positive, so the amounts carry the size and any sign.
/// The component with the largest sum of squared amounts comes first. Error bars refer to this convention.
/// </remarks>
public sealed class PureComponents
{
    internal PureComponents(Quantifier quantifier, MatrixView[] spectrumStd, SampleAmounts samples, Findings findings) =>
        (Quantifier, SpectrumStd, Samples, Findings) = (quantifier, spectrumStd, samples, findings);

    /// <summary>The number of components.</summary>
    public int Count => Samples.Values.Rows;

    /// <summary>The size of each mode of the data.</summary>
    public IReadOnlyList<int> Shape => new IndexList([Samples.Count, .. Quantifier.SampleShape]);

    /// <summary>
    /// One matrix per mode, with a row per index and a column per component: the amounts, and then the spectra of each other
    /// mode. Each read makes new copies.
    /// </summary>
    public IReadOnlyList<Matrix<double>> Factors => [Samples.Amounts, .. Quantifier.Spectra.Select(mode => mode.T.ToMatrix())];

    /// <summary>The standard deviation of each entry of <see cref="Factors"/>. A 95% band is 1.96 of them either way.</summary>
    public IReadOnlyList<Matrix<double>> FactorStd => [Samples.AmountStd, .. SpectrumStd.Select(mode => mode.T.ToMatrix())];

    /// <summary>The amounts, residuals and leverage of the samples that were fitted.</summary>
    public SampleAmounts Samples { get; }

    /// <summary>The diagnostics of each number of components that was tried, from 1 upwards.</summary>
    public IReadOnlyList<CountEvidence> Evidence => Findings.Evidence.AsReadOnly();

    /// <summary>
    /// For each component, the lowest congruence between its spectra from the odd samples' measurements and from the even ones'.
    /// Above 0.95 the halves agree. It is NaN with fewer than four samples.
    /// </summary>
    public IReadOnlyList<double> SplitHalf => Findings.SplitHalf.AsReadOnly();

    /// <summary>Reasons to doubt the result, as sentences. They number the components from 1.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails => Findings.Warnings.AsReadOnly();

    /// <summary>The root mean square of the residual, in the data's unit.</summary>
    public double NoiseStd => Quantifier.Unit * Math.Sqrt(Quantifier.Noise);

    /// <summary>The share of the observed entries' sum of squares that the components explain.</summary>
    public double ExplainedShare => Findings.ExplainedShare;

    /// <summary>True if spectra and amounts were allowed to be negative.</summary>
    public bool AllowsNegative => Quantifier.Signed;

    /// <summary>The blank that was subtracted from each sample, if any.</summary>
    public DenseTensor? Blank => Quantifier.Blank is { } blank ? new DenseTensor(blank, Quantifier.SampleShape) : null;

    internal Quantifier Quantifier { get; }

    internal MatrixView[] SpectrumStd { get; }

    internal Findings Findings { get; }

    /// <summary>Measures new samples against these spectra.</summary>
    /// <param name="samples">One sample, or a stack of them along the first mode. NaN marks a gap.</param>
    /// <param name="blank">A blank to subtract instead of <see cref="Blank"/>.</param>
    /// <exception cref="ArgumentException">The samples are on another grid, or hold an infinite value.</exception>
    public SampleAmounts Quantify(DenseTensor samples, DenseTensor? blank = null)
    {
        ArgumentNullException.ThrowIfNull(samples);
        int[] shape = Quantifier.SampleShape;
        if (!samples.Shape.SequenceEqual(shape) && !samples.Shape.Skip(1).SequenceEqual(shape))
        {
            throw new ArgumentException(
                $"The new samples have the shape {Shapes.Describe(samples.View.Shape)}, but the spectra need "
                + $"{Shapes.Describe(shape)} for each sample. Measure them on the same grid.");
        }

        InputCheck.RefuseInfinity(samples.Values, position => Shapes.IndexAt(position, samples.View.Shape));
        var stack = new DenseTensor(samples.Storage, [samples.Length / Shapes.Length(shape), .. shape]);
        using var workspace = new Workspace();
        return Quantifier.Measure(workspace, Blanks.Subtract(stack, Blanks.Average(blank, shape) ?? Quantifier.Blank));
    }

    /// <summary>The sum of the components in each sample, without the blank.</summary>
    /// <param name="samples">The amounts of new samples. Without them, the fitted samples are rebuilt.</param>
    public DenseTensor Reconstruct(SampleAmounts? samples = null)
    {
        samples ??= Samples;
        if (samples.Values.Rows != Count)
        {
            throw new ArgumentException($"The amounts are of {samples.Values.Rows} components, but there are {Count} spectra.");
        }

        var result = TensorAlgebra.Uninitialised([samples.Count, .. Quantifier.SampleShape]);
        using var workspace = new Workspace();
        workspace.Expand([samples.Values, .. Quantifier.Spectra], result.View);
        return result;
    }

    /// <summary>The number of components, the explained share and the number of warnings, on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Shapes.Describe([.. Shape])} mixtures: {Count} pure component{(Count == 1 ? "" : "s")}, noise {NoiseStd:G4}, "
        + $"{100 * ExplainedShare:F2}% explained")
        + Warnings.Count switch { 0 => "", 1 => ", 1 warning", var n => $", {n} warnings" };
}
