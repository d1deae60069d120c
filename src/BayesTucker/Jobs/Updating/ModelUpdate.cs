namespace BayesTucker;

/// <summary>A model that has taken in new data, and what the old one made of that data.</summary>
/// <param name="Estimate">The new model, which is a blend if the old one was. It has the new data's shape.</param>
/// <param name="Added">For each mode, the indices that are new.</param>
/// <param name="NewSlices">
/// The old model's view of the new slices, with their novelty and alarms. Its slices are those of <paramref name="Added"/> in its
/// mode, and its other modes have the old model's indices. It is null if there are no new slices to score.
/// </param>
/// <param name="ChoseAfresh">Why the model was chosen again from nothing, or null if the old choice was kept.</param>
public sealed record ModelUpdate(
    ITensorEstimate Estimate, IReadOnlyList<IReadOnlyList<int>> Added, Projection? NewSlices, string? ChoseAfresh)
{
    /// <summary>
    /// What the monitor made of every reading that the old model had not seen, in new slices or in old ones. Its indices are
    /// those of the new data.
    /// </summary>
    public Verdict Verdict { get; init; } = new(0, Projection.UsualFalseAlarmRate, [], [], "no monitor has seen the data", []);
}
