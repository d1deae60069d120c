namespace BayesTucker;

/// <summary>
/// Levels at which the observed values pile up and stop, as at a detector's ceiling or at a count of zero.
/// A model's prediction of a measurement never passes them.
/// </summary>
/// <param name="Floor">The lowest value, if many entries have it.</param>
/// <param name="Ceiling">The highest value, if many entries have it.</param>
public readonly record struct Saturation(double? Floor, double? Ceiling)
{
    /// <summary>Moves each value that lies past a level back to it.</summary>
    internal void Limit(Span<double> values)
    {
        if (this != default)
        {
            double floor = Floor ?? double.NegativeInfinity, ceiling = Ceiling ?? double.PositiveInfinity;
            foreach (ref double value in values)
            {
                value = Math.Clamp(value, floor, ceiling);
            }
        }
    }
}
