namespace BayesTucker;

/// <summary>How one setting did in a <see cref="BlendTest"/>.</summary>
/// <param name="Noise">The noise model.</param>
/// <param name="IsSmooth">True if its modes were allowed to be smooth.</param>
/// <param name="Error">Its root mean square error, in the data's unit.</param>
/// <param name="Weight">Its share of the blend. A test's weights add up to 1.</param>
public readonly record struct BlendTrial(NoiseModel Noise, bool IsSmooth, double Error, double Weight)
{
    internal static BlendTrial Of(TuckerModel model, double error, double weight) =>
        new(model.Options.Noise, !model.Options.Smoothing.Equals(Smoothing.None), error, weight);

    internal bool Describes(TuckerModel model) => Equals(Of(model, Error, Weight));
}

/// <summary>A test on observed entries, and the weights and the calibration that it set for one kind of gap.</summary>
/// <param name="FibreMode">The mode along which whole fibres were hidden, or null for single entries.</param>
/// <param name="WasHeldOut">False for complete data, whose entries are left out one at a time by formula instead.</param>
/// <param name="Count">The number of entries. It is zero, and the errors are NaN, if the data is too small to test.</param>
/// <param name="Trials">The settings that were tried.</param>
/// <param name="Error">The blend's root mean square error, in the data's unit.</param>
/// <param name="Coverage">The share of the entries in the blend's 95% intervals, before their calibration.</param>
/// <param name="IntervalScale">The factor by which the calibration multiplies every standard deviation.</param>
public sealed record BlendTest(
    int? FibreMode, bool WasHeldOut, int Count, IReadOnlyList<BlendTrial> Trials,
    double Error, double Coverage, double IntervalScale)
{
    internal double WeightOf(TuckerModel model) => Trials.First(trial => trial.Describes(model)).Weight;
}
