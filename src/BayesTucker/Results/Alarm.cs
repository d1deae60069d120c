namespace BayesTucker;

/// <summary>A new slice that holds a fault, or is further from what was expected than ordinary slices are.</summary>
/// <param name="Slice">Its number among the new slices. In a <see cref="Verdict"/> it is its index in the data.</param>
/// <param name="Novelty">Its <see cref="Projection.Novelty"/>.</param>
/// <param name="Limit">
/// The novelty that an ordinary slice seldom passes. One channel can ring while the slice stays below it.
/// </param>
/// <param name="Causes">The channels that it rang for, the worst first. With none, the whole slice is unusual.</param>
public sealed record Alarm(int Slice, double Novelty, double Limit, IReadOnlyList<AlarmCause> Causes)
{
    /// <summary>Why it rang, in words fit to show to a user.</summary>
    public string Reason { get; init; } = "";
}

/// <summary>An index of another mode, such as one sensor, at which a new slice departs from what was expected.</summary>
/// <param name="Mode">That mode.</param>
/// <param name="Index">The index in it.</param>
/// <param name="Share">Its share of the slice's squared misfit beyond the usual, or of its faults of the same kind.</param>
public readonly record struct AlarmCause(int Mode, int Index, double Share)
{
    /// <summary>What is wrong there.</summary>
    public AlarmKind Kind { get; init; }
}

/// <summary>What an alarm rang for.</summary>
public enum AlarmKind
{
    /// <summary>Readings are further from what was expected than usual.</summary>
    Misfit,

    /// <summary>A channel has stopped reporting, for longer than it usually does.</summary>
    Silent,

    /// <inheritdoc cref="ReadingFlag.Spike"/>
    Spike,

    /// <inheritdoc cref="ReadingFlag.Frozen"/>
    Frozen,

    /// <inheritdoc cref="ReadingFlag.ErrorCode"/>
    ErrorCode,

    /// <inheritdoc cref="ReadingFlag.OutOfBounds"/>
    OutOfBounds,

    /// <summary>A reading has no square root or no logarithm, and the model was fitted to those.</summary>
    OutsideTransform,

    /// <summary>A channel that always had the same value has another.</summary>
    NoLongerConstant,
}
