namespace BayesTucker;

/// <summary>A new slice that is further from the model than ordinary slices are.</summary>
/// <param name="Slice">Its number among the new slices.</param>
/// <param name="Novelty">Its <see cref="Projection.Novelty"/>.</param>
/// <param name="Limit">The novelty that it passed.</param>
/// <param name="Causes">
/// The channels that hold much of its misfit, the worst first. With none, the whole slice is unusual.
/// </param>
public sealed record Alarm(int Slice, double Novelty, double Limit, IReadOnlyList<AlarmCause> Causes);

/// <summary>An index of another mode, such as one sensor, at which a new slice departs from the model.</summary>
/// <param name="Mode">That mode.</param>
/// <param name="Index">The index in it.</param>
/// <param name="Share">Its share of the slice's squared misfit beyond the usual.</param>
public readonly record struct AlarmCause(int Mode, int Index, double Share);
