using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;
using BayesTucker.Unmixing;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>How much of each pure component some samples hold, and whether they hold anything else.</summary>
public sealed class SampleAmounts
{
    internal SampleAmounts(MatrixView amounts, MatrixView std, double[] residualStd, double[] novelty, double[] leverage)
    {
        (Values, Std) = (amounts, std);
        (ResidualStd, Novelty, Leverage) = (residualStd.AsReadOnly(), novelty.AsReadOnly(), leverage.AsReadOnly());
        IsUnusual = Array.ConvertAll(novelty, ratio => ratio > 1).AsReadOnly();
    }

    /// <summary>The number of samples.</summary>
    public int Count => Values.Columns;

    /// <summary>
    /// A row per sample and a column per component, in the data's unit. An amount is the root sum of squares of the component's
    /// signal in that sample, so it is proportional to the concentration. Each read makes a new copy.
    /// </summary>
    public Matrix<double> Amounts => Values.T.ToMatrix();

    /// <summary>The standard deviation of each amount, from the sample's own noise and from the errors of the spectra.</summary>
    public Matrix<double> AmountStd => Std.T.ToMatrix();

    /// <summary>The root mean square of each sample's residual. It is NaN if the sample has too few entries to tell.</summary>
    public IReadOnlyList<double> ResidualStd { get; }

    /// <summary>Each sample's residual over the largest that is expected of a sample like the fitted ones.</summary>
    public IReadOnlyList<double> Novelty { get; }

    /// <summary>
    /// True where <see cref="Novelty"/> passes 1: the sample holds something else, or was measured differently, and its amounts
    /// may be wrong.
    /// </summary>
    public IReadOnlyList<bool> IsUnusual { get; }

    /// <summary>The same as the monitor's verdict, which also says which samples had too few readings to be judged.</summary>
    public Verdict Verdict => field ??= new ReadingMonitor([Count], 0, [.. Enumerable.Range(0, Count)]) { ByModel = Report }
        .Judge(ResidualLimit.FalseAlarms);

    /// <summary>
    /// How extreme each sample's amounts are. A fitted sample near 1 alone decides a component, and a new one above 1 lies
    /// outside the fitted samples' range.
    /// </summary>
    public IReadOnlyList<double> Leverage { get; }

    internal MatrixView Values { get; }

    internal MatrixView Std { get; }

    /// <summary>Finds the line that turns one component's amount into a substance's concentration.</summary>
    /// <param name="substance">The name of what is measured.</param>
    /// <param name="known">The substance's concentration in each sample, or NaN where it is not known.</param>
    /// <param name="component">The substance's component, counted from 0. Without it, the one that fits best is taken.</param>
    /// <exception cref="ArgumentException">The known concentrations cannot determine a line.</exception>
    public CalibrationLine Calibrate(string substance, IReadOnlyList<double> known, int? component = null)
    {
        ArgumentNullException.ThrowIfNull(known);
        ArgumentNullException.ThrowIfNull(substance);
        return Calibrating.Line(this, substance, known, component);
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"amounts of {Values.Rows} components in {Count} samples, {IsUnusual.Count(flag => flag)} of them unusual";

    private void Report(MonitorFindings findings)
    {
        findings.WhyNot = "no sample has more readings than there are components";
        foreach (int i in Enumerable.Range(0, Count).Where(i => !double.IsNaN(Novelty[i])))
        {
            var found = findings.At(i)!;
            (found.Novelty, found.Limit, found.IsScored, found.IsUnusualThroughout) = (Novelty[i], 1, true, IsUnusual[i]);
        }
    }
}
