namespace BayesTucker;

/// <summary>How one model did in a <see cref="BlendTest"/>.</summary>
/// <param name="Noise">The noise model of a Tucker model.</param>
/// <param name="IsSmooth">True for a Tucker model whose modes were allowed to be smooth.</param>
/// <param name="Error">
/// Its root mean square error, in the data's unit. With channels, each is first scaled to a common spread, so the figure only
/// compares models, and <see cref="BlendTest.Channels"/> has the errors in real units.
/// </param>
/// <param name="Weight">Its mean share of the blend. A test's weights add up to 1.</param>
public readonly record struct BlendTrial(NoiseModel Noise, bool IsSmooth, double Error, double Weight)
{
    /// <summary>
    /// What the model is called, such as "series", "field", "interpolation", "average", or "Tucker" with its settings.
    /// </summary>
    public string Name
    {
        get => field ?? TuckerName(new() { Noise = Noise, Smoothing = IsSmooth ? Smoothing.Auto : Smoothing.None });
        init;
    }

    /// <summary>The <see cref="ModelFamily.Id"/> of the model's family.</summary>
    public string Family { get => field ?? "tucker"; init; }

    internal static string TuckerName(TuckerOptions options)
    {
        string?[] traits =
        [
            options.Smoothing.Equals(Smoothing.None) ? null : "smooth",
            options.Transform switch { ValueTransform.Sqrt => "square roots", ValueTransform.Log => "logarithms", _ => null },
            options.Standardize is null ? null : "standardised",
            options.Center ? "centred" : null,
            options.Noise.HasFlag(NoiseModel.Slice) ? "slice noise" : null,
            options.Noise.HasFlag(NoiseModel.Robust) ? "robust noise" : null,
        ];
        return string.Join(", ", traits.OfType<string>()) is [_, ..] list ? $"Tucker ({list})" : "plain Tucker";
    }
}

/// <summary>How the models did on one kind of test entry, and the weights and the calibration that such entries get.</summary>
/// <param name="FibreMode">The mode along which most of the hidden gaps run, or null for single entries.</param>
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
    /// <summary>The kind of gap that the entries were hidden in.</summary>
    public GapKind Kind { get; init; } = FibreMode is null ? GapKind.Scattered : GapKind.Outage;

    /// <summary>
    /// The entries that every model missed by so much that one would have decided the test. They count less in all errors here.
    /// </summary>
    public int Outliers { get; init; }

    /// <summary>
    /// The blend's error in each channel, in that channel's own unit and with the calibrated intervals. It is empty if the data
    /// has no channels.
    /// </summary>
    public IReadOnlyList<ChannelError> Channels { get => field ?? []; init; }

    internal double WeightOf(string family) => Trials.Where(trial => trial.Family == family).Sum(trial => trial.Weight);
}
