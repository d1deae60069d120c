using System.Globalization;

namespace BayesTucker.IO.Metadata;

/// <summary>How a table stood in its file, so that a result can be written in the same way.</summary>
/// <param name="Keys">The modes in the order of their columns. Folded time stands as its first mode.</param>
/// <param name="IsWide">True if each index of the last mode has a column of values.</param>
/// <param name="TimeMode">The mode of time, or the first of its two.</param>
/// <param name="Time">How time was written, if the table has it.</param>
internal sealed record TableLayout(int[] Keys, bool IsWide, int TimeMode = 0, TimeLayout? Time = null)
{
    /// <summary>The modes that the columns of labels stand for.</summary>
    public int[] RowModes() => [.. Keys.SelectMany(n => n == TimeMode && Time is { IsFolded: true } ? new[] { n, n + 1 } : [n])];

    /// <summary>Whether it describes a tensor of so many modes.</summary>
    public bool Fits(int order) => RowModes().Order().SequenceEqual(Enumerable.Range(0, order - (IsWide ? 1 : 0)))
        && (Time is null || (Keys.Contains(TimeMode) && Time.IsValid()));
}

/// <summary>A column that holds a time or a part of one.</summary>
/// <param name="Heading">Its heading.</param>
/// <param name="Format">The .NET format of its cells, or the name of a count in <see cref="TimeLayout"/>.</param>
internal sealed record TimeField(string Heading, string Format);

/// <summary>From a time in UTC on, the clock is so many minutes ahead of it.</summary>
internal sealed record Zone(long From, int Minutes);

/// <summary>How a table spelt its times. All figures are ticks.</summary>
/// <param name="Fields">Its columns of time.</param>
/// <param name="Zones">The offsets that its clock had, in order; null if it gave none.</param>
/// <param name="Resolution">The least difference that its format shows.</param>
/// <param name="IsFolded">True if time became two modes.</param>
/// <param name="Step">The step of the grid.</param>
/// <param name="Phase">The time from the start of a period to its first step.</param>
/// <param name="First">The time of the first row, before which folding may have added some.</param>
/// <param name="Last">The time of the last.</param>
/// <param name="FollowsWallClock">
/// True if each time is what the wall clock showed, as if its first offset had never changed.
/// </param>
internal sealed record TimeLayout(
    TimeField[] Fields, Zone[]? Zones = null, long Resolution = 1, bool IsFolded = false, long Step = 0, long Phase = 0,
    long First = 0, long Last = long.MaxValue, bool FollowsWallClock = false)
{
    public const string Seconds = "unix seconds", Milliseconds = "unix milliseconds", Microseconds = "unix microseconds";

    public const string Nanoseconds = "unix nanoseconds", ExcelDays = "Excel's days";

    /// <summary>Whole formats for what .NET has no letter for.</summary>
    public const string DayOfYear = "day of year", DecimalDay = "decimal day of year", DecimalHour = "decimal hour";

    /// <summary>Parts of a format, likewise: 031 for 31 January, and +0100.</summary>
    public const string PaddedDayOfYear = "{j}", BasicOffset = "{z}";

    private const int LargestOffset = 14 * 60;

    /// <summary>How far the clock by which time is folded is ahead of UTC.</summary>
    internal long Shift => Zones is [var first, ..] ? first.Minutes * TimeSpan.TicksPerMinute : 0;

    /// <summary>Where a count starts and the ticks of its unit, or null if a format is no count.</summary>
    public static (DateTime Origin, double Unit)? Counting(string format) => format switch
    {
        Seconds => (DateTime.UnixEpoch, TimeSpan.TicksPerSecond),
        Milliseconds => (DateTime.UnixEpoch, TimeSpan.TicksPerMillisecond),
        Microseconds => (DateTime.UnixEpoch, TimeSpan.TicksPerMicrosecond),
        Nanoseconds => (DateTime.UnixEpoch, 1.0 / TimeSpan.NanosecondsPerTick),
        ExcelDays => (new DateTime(1899, 12, 30), TimeSpan.TicksPerDay),
        _ => null,
    };

    public bool IsValid()
    {
        try
        {
            return Fields.Length > 0 && Resolution > 0
                && Math.Max(Step, Phase) <= 7 * TimeSpan.TicksPerDay * (IsFolded ? 1 : 100_000)
                && Zones is not [] && (Zones ?? []).All(zone => zone is { Minutes: >= -LargestOffset and <= LargestOffset })
                && Fields.All(field => field is not null && Spell(field, DateTime.UnixEpoch).Length > 0);
        }
        catch (FormatException)
        {
            return false;
        }
    }

    /// <summary>One column's cell for a time in UTC.</summary>
    public string Spell(TimeField field, DateTime time)
    {
        var invariant = CultureInfo.InvariantCulture;
        if (Counting(field.Format) is var (origin, unit))
        {
            // A column of days that has a clock beside it holds whole ones.
            decimal count = ((Fields.Length > 1 ? time.Date : time) - origin).Ticks / (decimal)unit;
            return count.ToString("0.##########", invariant);
        }

        long Ahead(Zone zone) => FollowsWallClock ? (zone.Minutes * TimeSpan.TicksPerMinute) - Shift : 0;
        var own = Zones?.LastOrDefault(zone => zone.From + Ahead(zone) <= time.Ticks) ?? Zones?[0] ?? new(0, 0);
        var local = new DateTimeOffset(Math.Clamp(time.Ticks - Ahead(own), 0, DateTime.MaxValue.Ticks), TimeSpan.Zero)
            .ToOffset(TimeSpan.FromMinutes(own.Minutes));
        return field.Format switch
        {
            DayOfYear => local.DayOfYear.ToString(invariant),
            DecimalDay => (local.DayOfYear + local.TimeOfDay.TotalDays).ToString("0.######", invariant),
            DecimalHour => local.TimeOfDay.TotalHours.ToString("0.######", invariant),
            var format when !format.Contains('{', StringComparison.Ordinal) => local.ToString(format, invariant),
            var format => local.ToString(
                format.Replace(PaddedDayOfYear, local.DayOfYear.ToString("D3", invariant), StringComparison.Ordinal)
                    .Replace(BasicOffset, local.ToString("zzz", invariant).Remove(3, 1), StringComparison.Ordinal),
                invariant),
        };
    }
}
