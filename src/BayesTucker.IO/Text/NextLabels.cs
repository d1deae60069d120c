using System.Globalization;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>Continues a mode's labels: times and numbers at their own step, and names as steps ahead.</summary>
internal static class NextLabels
{
    /// <summary>The last labels, which show the step.</summary>
    private const int Recent = 1000;

    public static IEnumerable<string>? After(IReadOnlyList<string>? labels, int count)
    {
        var ahead = Enumerable.Range(1, count);
        if (labels is null)
        {
            return null;
        }

        string[] recent = [.. labels.TakeLast(Recent)];
        return TableHead.Steps(recent) is [.., double step] steps && TableHead.IsEven(steps) && step != 0
            ? ahead.Select(k => (Numbers.Parse(recent[^1])!.Value + (k * step)).ToString("G12", CultureInfo.InvariantCulture))
            : Times(recent, ahead) ?? ahead.Select(k => $"step {k}");
    }

    /// <summary>True for daily times that span two weekends or more, and lie on none.</summary>
    public static bool AreWorkingDays(DateTime[] times) => times is [var first, .., var last] && (last - first).Days >= 14
        && !times.Any(IsWeekend) && times.DistinctBy(time => time.DayOfWeek).Count() == 5
        && times.All(time => time.TimeOfDay == first.TimeOfDay)
        && 2 * times.Zip(times.Skip(1)).Count(pair => (pair.Second - pair.First).Days == 1) > times.Length;

    private static bool IsWeekend(DateTime time) => time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

    /// <summary>The times in UTC that some labels spell, in whichever way, or null if they are no times.</summary>
    public static DateTime[]? TimesOf(IReadOnlyList<string>? labels) =>
        labels is null ? null : Dates.OfLabels(labels) ?? Read(labels)?.Times;

    private static Moments? Read(IEnumerable<string> labels)
    {
        try
        {
            return Dates.Read([.. labels.Select(label => new Spelling(label, 0))], null);
        }
        catch (TensorFormatException)
        {
            // Dates that could be read in two ways are names.
            return null;
        }
    }

    private static IEnumerable<string>? Times(string[] recent, IEnumerable<int> ahead)
    {
        if (Read(recent) is not { Times: [var first, .., var last] } moments || last <= first)
        {
            return null;
        }

        var grid = TimeGrid.Of([[.. moments.Times.Select(time => time.Ticks).Distinct().Order()]], 0);
        var layout = new TimeLayout(
            [new("", moments.Day + moments.Clock)], moments.Offsets is [.., int offset] ? [new(0, offset)] : null);
        bool skipsWeekends = AreWorkingDays(moments.Times);
        var next = Enumerable.Range(1, int.MaxValue - 1).Select(k => new DateTime(grid.At(grid.Nearest(last.Ticks) + k)))
            .Where(time => !(skipsWeekends && IsWeekend(time)));
        return [.. ahead.Zip(next, (_, time) => layout.Spell(layout.Fields[0], time))];
    }
}
