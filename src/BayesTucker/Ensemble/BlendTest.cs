using BayesTucker.Members;

namespace BayesTucker;

/// <summary>How one model did in a <see cref="BlendTest"/>.</summary>
/// <param name="Noise">The noise model of a Tucker model.</param>
/// <param name="IsSmooth">True for a Tucker model whose modes were allowed to be smooth.</param>
/// <param name="Error">Its root mean square error, in the data's unit. With channels, it is in that of a typical one.</param>
/// <param name="Weight">Its mean share of the blend. A test's weights add up to 1.</param>
public readonly record struct BlendTrial(NoiseModel Noise, bool IsSmooth, double Error, double Weight)
{
    /// <summary>
    /// What the model is called: "series", "field", "interpolation", "average", or "Tucker" with its settings.
    /// </summary>
    public string Name
    {
        get => field ?? TuckerMember.NameOf(new() { Noise = Noise, Smoothing = IsSmooth ? Smoothing.Auto : Smoothing.None });
        init;
    }

    internal bool IsTucker => Name.Contains(TuckerMember.Word, StringComparison.Ordinal);
}

/// <summary>How the models did on one kind of test entry, and the weights and the calibration that such entries get.</summary>
/// <param name="FibreMode">The mode along which most of the hidden outages run, or null for single entries.</param>
/// <param name="WasHeldOut">False for complete data, whose entries are left out one at a time by formula instead.</param>
/// <param name="Count">The number of entries. It is zero, and the errors are NaN, if the data is too small to test.</param>
/// <param name="Trials">The models that were tried, the Tucker models first.</param>
/// <param name="Error">The blend's root mean square error, in the unit of the trials' errors.</param>
/// <param name="Coverage">The share of the entries in the blend's 95% intervals, before their calibration.</param>
/// <param name="IntervalScale">The typical factor by which the calibration multiplies their standard deviations.</param>
public sealed record BlendTest(
    int? FibreMode, bool WasHeldOut, int Count, IReadOnlyList<BlendTrial> Trials,
    double Error, double Coverage, double IntervalScale)
{
    internal double WeightOf(string name) => Trials.FirstOrDefault(trial => trial.Name == name).Weight;
}
