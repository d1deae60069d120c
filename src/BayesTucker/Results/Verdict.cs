namespace BayesTucker;

/// <summary>How far one slice with new readings lies from what was expected.</summary>
/// <param name="Slice">Its index in the data.</param>
/// <param name="Novelty">Its distance, which is near 1 for an ordinary slice, and NaN if it could not be measured.</param>
/// <param name="Limit">The novelty that an ordinary slice seldom passes.</param>
/// <param name="HasAlarm">Whether it rang, or null if it was not scored and has no fault.</param>
public readonly record struct SliceScore(int Slice, double Novelty, double Limit, bool? HasAlarm);

/// <summary>What the monitor makes of new readings: their scores and alarms, or why it could not score them. Immutable.</summary>
/// <example><code>
/// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
/// Verdict verdict = Tucker.Update(Tucker.Complete(data[..^1]), data).Verdict;
/// Console.WriteLine(verdict.NotScored ?? string.Join(Environment.NewLine, verdict.Alarms.Select(alarm => alarm.Reason)));
/// </code></example>
public sealed class Verdict
{
    internal Verdict(int mode, double rate, SliceScore[] slices, Alarm[] alarms, string whyNot, FitWarning[] warnings)
    {
        (Mode, FalseAlarmRate, Slices, Alarms) = (mode, rate, slices.AsReadOnly(), alarms.AsReadOnly());
        NotScored = slices.Any(slice => slice.HasAlarm is not null) ? null : whyNot;
        WarningDetails = (NotScored is null ? warnings
            : [new(WarningCodes.NotScored, $"Nothing was scored, so no alarm could ring, because {whyNot}.")]).AsReadOnly();
    }

    /// <summary>True if any slice rang, false if some were scored and none did, and null if nothing was scored.</summary>
    public bool? HasAlarm => NotScored is null ? Alarms.Count > 0 : null;

    /// <summary>Why nothing was scored, in words that follow "because", or null if something was.</summary>
    public string? NotScored { get; }

    /// <summary>The mode of the slices.</summary>
    public int Mode { get; }

    /// <summary>The share of ordinary slices that may ring.</summary>
    public double FalseAlarmRate { get; }

    /// <summary>Every slice that is new, or has new readings.</summary>
    public IReadOnlyList<SliceScore> Slices { get; }

    /// <summary>Those that rang, each with its cause.</summary>
    public IReadOnlyList<Alarm> Alarms { get; }

    /// <summary>What was not scored, and what has lasted so long that it now counts as normal.</summary>
    public IReadOnlyList<FitWarning> WarningDetails { get; }

    /// <summary>The outcome in one sentence.</summary>
    public override string ToString() => NotScored is { } why ? $"Not scored, because {why}."
        : FormattableString.Invariant(
            $"{Alarms.Count:N0} of {Slices.Count(slice => slice.HasAlarm is not null):N0} slices rang.");
}
