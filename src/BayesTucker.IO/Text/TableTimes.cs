using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>Recovers the times of a table's rows from a tensor's labels, so that the table can be written as it stood.</summary>
internal static class TableTimes
{
    /// <summary>
    /// The time in UTC of each index, counted through both modes if it is folded; null if the labels are not times.
    /// </summary>
    public static DateTime[]? Of(TableLayout layout, TensorData data)
    {
        if (layout.Time is not { } time || Dates.OfLabels(data.Modes[layout.TimeMode].Labels) is not { } labelled)
        {
            return null;
        }

        return time.IsFolded ? [.. labelled.SelectMany(StepsFrom)] : labelled;

        IEnumerable<DateTime> StepsFrom(DateTime start) =>
            from k in Enumerable.Range(0, data.Sizes[layout.TimeMode + 1])
            let ticks = start.Ticks + time.Phase + (k * time.Step) - time.Shift
            select new DateTime(Math.Clamp(ticks, 0, DateTime.MaxValue.Ticks));
    }

    /// <summary>The same columns in ISO 8601, if the file's own format cannot tell some times apart.</summary>
    public static TimeLayout Showing(this TimeLayout layout, DateTime[] times)
    {
        if (times.All(time => time.Ticks % layout.Resolution == 0))
        {
            return layout;
        }

        string format = layout.Zones is null ? Dates.IsoFormat(times, false) : "yyyy-MM-ddTHH:mm:sszzz";
        return layout with { Fields = [layout.Fields[0] with { Format = format }] };
    }
}
