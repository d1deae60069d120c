namespace BayesTucker.IO;

/// <summary>Finds time among the modes of labelled data.</summary>
public static class TimeOfData
{
    /// <summary>
    /// The modes that a file gives dates for, as <see cref="TuckerOptions.Time"/> needs them, or null if it has none.
    /// </summary>
    /// <param name="data">Labelled data, or a saved model's description.</param>
    public static TimeModes? FindTime(this TensorData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return data.Annotations.Table switch
        {
            { Time.IsFolded: true, TimeMode: int mode } => new(mode + 1, mode),
            { Time: not null, TimeMode: int mode } => new(mode),
            _ => data.Modes.Index().Where(mode => mode.Item.HasDates)
                .Select(mode => (TimeModes?)new(mode.Index)).FirstOrDefault(),
        };
    }
}
