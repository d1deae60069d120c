namespace BayesTucker;

/// <summary>The choices of <see cref="Tucker.Update"/>. All others are those of the model's own fit.</summary>
public sealed record UpdateOptions
{
    /// <summary>
    /// For each mode, the index in the new data of each of the model's indices, or null if they are its first ones.
    /// BayesTucker.IO finds these from labels.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>?>? Places { get; init; }

    /// <summary>The share of ordinary slices that may raise an alarm. The monitor does not learn from those that do.</summary>
    public double FalseAlarmRate { get; init; } = 0.01;

    /// <summary>
    /// The slices for which a channel rings before that counts as normal. By default it is a quarter of the cycles so far, from 7
    /// to 14, or a tenth of the steps if time is not folded.
    /// </summary>
    public int? NormalAfter { get; init; }

    /// <summary>True to turn <see cref="TuckerOptions.Clean"/> on from now on.</summary>
    public bool Clean { get; init; }

    /// <summary>The modes that are time, for a model that was fitted without <see cref="TuckerOptions.Time"/>.</summary>
    public TimeModes? Time { get; init; }

    /// <summary>
    /// The steps at the end of the last cycle that still lie in the future, so that no channel is silent there. By default those
    /// are all after the last reading.
    /// </summary>
    public int? StepsToCome { get; init; }

    /// <summary>The number of threads, by default one per processor.</summary>
    public int? Threads { get; init; }
}
