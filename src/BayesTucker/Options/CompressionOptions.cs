namespace BayesTucker;

/// <summary>What a compression may use of the machine.</summary>
public sealed record CompressionOptions
{
    /// <summary>The number of threads, by default one per processor. It changes no result.</summary>
    public int? Threads { get; init; }

    /// <summary>The bytes that it may use beside the data. Without it, the limit is the memory open to the process.</summary>
    public long? MemoryLimit { get; init; }
}
