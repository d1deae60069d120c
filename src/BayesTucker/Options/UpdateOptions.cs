namespace BayesTucker;

/// <summary>The choices of <see cref="Tucker.Update"/>. All others are those of the model's own fit.</summary>
public sealed record UpdateOptions
{
    /// <summary>
    /// For each mode, the index in the new data of each of the model's indices, or null if they are its first ones.
    /// BayesTucker.IO finds these from labels.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>?>? Places { get; init; }

    /// <summary>The number of threads, by default one per processor.</summary>
    public int? Threads { get; init; }
}
