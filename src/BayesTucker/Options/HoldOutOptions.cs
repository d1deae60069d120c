namespace BayesTucker;

/// <summary>Which observed entries an evaluation hides.</summary>
public sealed record HoldOutOptions
{
    /// <summary>The share of the observed entries to hide, between 0 and 1.</summary>
    public double Share { get; init; } = 0.1;

    /// <summary>
    /// Modes along which whole runs are hidden together, such as all hours of a day. Without them, the hidden entries are copies
    /// of the data's own outages and single entries, in the proportion that its gaps have.
    /// </summary>
    public IReadOnlyList<int>? Along { get; init => field = IndexList.CopyOf(value); }
}
