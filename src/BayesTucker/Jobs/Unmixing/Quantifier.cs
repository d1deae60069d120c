using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>All that measuring a sample needs. Its figures are those of the data divided by <paramref name="Unit"/>.</summary>
/// <param name="Spectra">The loadings of every mode but the samples'.</param>
/// <param name="Signed">Whether amounts may be negative.</param>
/// <param name="Unit">What the data is divided by.</param>
/// <param name="Noise">The residual variance of the fitted samples.</param>
/// <param name="Covariance">How the spectra's errors pass into amounts.</param>
/// <param name="InverseScatter">(AᵀA)⁻¹ of the fitted samples' amounts.</param>
/// <param name="Limit">The residual that an ordinary sample may have.</param>
/// <param name="Weights">The relative precision of each entry of a sample, if they differ.</param>
/// <param name="Blank">What is subtracted from each sample, in the data's own unit.</param>
internal sealed record Quantifier(
    MatrixView[] Spectra,
    bool Signed,
    double Unit,
    double Noise,
    LoadingCovariance Covariance,
    MatrixView InverseScatter,
    ResidualLimit Limit,
    double[]? Weights,
    double[]? Blank)
{
    // A sample's own noise level is drawn towards the common one as if by this many entries, which matters only if it has few.
    private const double PriorEntries = 10;

    public int[] SampleShape => Array.ConvertAll(Spectra, mode => mode.Columns);

    /// <summary>Measures samples from which the blank has been subtracted.</summary>
    public SampleAmounts Measure(Workspace workspace, DenseTensor samples)
    {
        var data = Measurements.Of(workspace, samples, Unit, EntryPrecisions.Repeated(Weights, samples.Shape[0]));
        return double.IsFinite(data.Energy)
            ? Describe(workspace, SampleFit.Of(workspace, data, Spectra, Signed))
            : throw new ArgumentException("The samples are too large to measure. Give them in the fitted samples' unit.");
    }

    public SampleAmounts Describe(Workspace workspace, SampleFit fit)
    {
        double NoiseAt(int i) => (fit.Losses[i] + (PriorEntries * Noise)) / (fit.Freedom(i) + PriorEntries);
        MatrixView amounts = fit.Amounts.Copy(), std = Covariance.AmountStd(workspace, fit.Equations, fit.Amounts, NoiseAt);
        double[] leverage = workspace.CongruenceDiagonal(amounts, InverseScatter).Span.ToArray();
        Elementwise.Scale(Unit, amounts.Span);
        Elementwise.Scale(Unit, std.Span);

        var upper = Limit.Upper();
        double[] residuals =
            [.. fit.Losses.Select((loss, i) => fit.Freedom(i) > 0 ? Math.Sqrt(loss / fit.Freedom(i)) : double.NaN)];
        return new SampleAmounts(
            amounts,
            std,
            Array.ConvertAll(residuals, residual => Unit * residual),
            [.. residuals.Select((residual, i) => residual / Math.Sqrt(upper(fit.MeanSquare(i), fit.Freedom(i))))],
            leverage);
    }
}
