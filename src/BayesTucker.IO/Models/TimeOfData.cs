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

    /// <summary>Options for an update with what some data's labels and times say filled in.</summary>
    /// <param name="options">The other choices.</param>
    /// <param name="model">A saved model's description.</param>
    /// <param name="data">The data so far.</param>
    /// <exception cref="ArgumentException">The data has other modes than the model, or lacks one of its labels.</exception>
    public static UpdateOptions For(this UpdateOptions options, TensorData model, TensorData data)
    {
        ArgumentNullException.ThrowIfNull(options);
        return options with { Places = model.PlacesIn(data), Time = data.FindTime(), StepsToCome = StepsToCome(data) };
    }

    /// <summary>What folding added after a table's last row. Ticks start on a Monday at midnight, as periods do.</summary>
    private static int? StepsToCome(TensorData data) =>
        data.Annotations.Table is { Time: { IsFolded: true, Step: > 0, Last: < long.MaxValue } time, TimeMode: int mode }
        && data.Modes[mode + 1].Origin is null && data.Sizes[mode + 1] is int period
            ? period - 1 - (int)((time.Last + time.Shift - time.Phase + (time.Step / 2)) / time.Step % period)
            : null;
}
