namespace BayesTucker.Outcomes;

/// <summary>A held-out truth in a form that has no unit, so that entries of any size and channel can learn from it.</summary>
/// <param name="Kind">What its channel's values are.</param>
/// <param name="Value">The reading.</param>
/// <param name="Error">The reading less the mean, over the <see cref="Spread"/>.</param>
/// <param name="Evidence">What it counts as in a test of significance.</param>
/// <param name="Traits">Its <see cref="WriteTraits">traits</see>.</param>
internal sealed record Outcome(ChannelValues Kind, double Value, double Error, double Evidence, double[] Traits)
{
    public const int TraitCount = 6;

    public bool IsAtFloor { get; } = Kind.HasFloor && Value <= Kind.Least;

    public bool IsAtCeiling { get; } = Kind.HasCeiling && Value >= Kind.Most;

    /// <summary>True if it lies on neither pile.</summary>
    public bool IsFree => !IsAtFloor && !IsAtCeiling;

    public static Outcome Of(HeldOutTruth truth, ChannelValues kind, double evidence)
    {
        double[] traits = new double[TraitCount];
        WriteTraits(kind, truth.Channel, truth.Mean, truth.Std, traits);
        double error = truth.Value == truth.Mean ? 0 : (truth.Value - truth.Mean) / Spread(kind, truth.Std);
        return new Outcome(kind, truth.Value, error, evidence, traits);
    }

    /// <summary>The unit of an entry's error. A whole number that is missed at all is missed by half a step or more.</summary>
    public static double Spread(ChannelValues kind, double std) => kind.IsWhole ? double.Hypot(std, 0.5) : std;

    /// <summary>
    /// What may tell the shape of an entry's distribution: its distance from each end in standard deviations, its level, its
    /// standard deviation, which grows with the depth of its gap, and its channel.
    /// </summary>
    public static void WriteTraits(ChannelValues kind, int channel, double mean, double std, Span<double> traits)
    {
        double above = mean - kind.Least, below = kind.Most - mean;
        traits[0] = above == 0 ? 0 : above / std;
        traits[1] = below == 0 ? 0 : below / std;
        traits[2] = above / kind.Unit;
        traits[3] = std / kind.Unit;
        traits[4] = kind.FloorShare;
        traits[5] = channel;
    }
}
