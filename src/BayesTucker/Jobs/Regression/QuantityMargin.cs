using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Regression;

/// <summary>The width of a quantity's intervals, from the errors at standards that were left out.</summary>
/// <param name="ErrorStd">The standard deviation of an error at no leverage.</param>
/// <param name="Freedom">The degrees of freedom on which that rests.</param>
/// <param name="Least">The least known value.</param>
/// <param name="Most">The largest.</param>
internal sealed record QuantityMargin(double ErrorStd, int Freedom, double Least, double Most)
{
    /// <summary>The share of the true values that an interval holds.</summary>
    public const double Coverage = 0.95;

    /// <summary>The margin from some errors, of which replicates count as one in <paramref name="independent"/>.</summary>
    public static QuantityMargin Of((RidgeEstimate Estimate, double Known)[] tests, int independent) => new(
        Math.Sqrt(tests.Average(test => Math.Pow(test.Estimate.Value - test.Known, 2) / (1 + test.Estimate.Leverage))),
        independent - 1,
        tests.Min(test => test.Known),
        tests.Max(test => test.Known));

    public static QuantityMargin Read(NamedArrays arrays) => new(
        arrays.Number("error_std", std => std >= 0), arrays.Integer("freedom", 1, int.MaxValue),
        arrays.Number("least"), arrays.Number("most"));

    public void Write(NamedArrays arrays)
    {
        arrays.Add("error_std", ErrorStd);
        arrays.Add("freedom", Freedom);
        arrays.Add("least", Least);
        arrays.Add("most", Most);
    }

    public QuantityPrediction Around(RidgeEstimate estimate, double known)
    {
        double reach = StudentT.InvCDF(0, 1, Freedom, (1 + Coverage) / 2) * Math.Sqrt(Variance(estimate) + estimate.GapVariance);
        return new(estimate.Value, estimate.Value - reach, estimate.Value + reach, known);
    }

    /// <summary>Why a prediction rests on something that the standards did not test, if it does.</summary>
    public OutsideStandards Judge(RidgeEstimate estimate, QuantityPrediction prediction) =>
        (prediction.High < Least || prediction.Low > Most ? OutsideStandards.BeyondRange : OutsideStandards.None)
        | (estimate.GapVariance > Variance(estimate) ? OutsideStandards.LargeGaps : OutsideStandards.None);

    private double Variance(RidgeEstimate estimate) => ErrorStd * ErrorStd * (1 + estimate.Leverage);
}
