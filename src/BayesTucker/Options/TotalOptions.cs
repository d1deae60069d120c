namespace BayesTucker;

/// <summary>The choices of a total.</summary>
public sealed record TotalOptions
{
    /// <summary>True for the mean of each group's entries in place of their sum.</summary>
    public bool Mean { get; init; }

    /// <summary>Fixes the draws and the readings that are hidden for the test. It changes only the intervals.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, by default one per processor.</summary>
    public int? Threads { get; init; }
}
