using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.Plots.Drawing;

/// <summary>Labels that are dates in ISO 8601 form, times of day, or both. A few of them tell where all the others lie.</summary>
internal static partial class TimeLabels
{
    private const int MinutesPerDay = 24 * 60;

    /// <summary>The minutes between round times of day.</summary>
    private static readonly int[] Periods = [1, 5, 10, 15, 30, 60, 120, 180, 360, 720, MinutesPerDay];

    public static bool IsTime(string label) => label is not "" && Time().IsMatch(label);

    /// <summary>
    /// The places of round times, such as every sixth hour, with room for <paramref name="most"/> labels. None, or two at least.
    /// </summary>
    public static int[] Round(IEnumerable<string> labels, int most)
    {
        int[] minutes = [.. labels.Select(MinuteOfDay)];
        double apart = (double)minutes.Length / most;
        int[] marks = [];
        foreach (int period in Periods)
        {
            // Of several readings in one minute, the first stands for it.
            marks = [.. Enumerable.Range(0, minutes.Length)
                .Where(k => minutes[k] >= 0 && minutes[k] % period == 0 && (k == 0 || minutes[k - 1] != minutes[k]))];
            if (Closest(marks) >= apart)
            {
                break;
            }
        }

        int step = (int)Math.Ceiling(apart / Closest(marks));
        return marks.Where((_, k) => k % step == 0).ToArray() is [_, _, ..] kept ? kept : [];

        static int Closest(int[] places) => places.Zip(places.Skip(1), (a, b) => b - a).DefaultIfEmpty(int.MaxValue).Min();
    }

    /// <summary>The labels with each time of day under its date, or without it if they are all at midnight.</summary>
    public static string[] Stacked(string[] labels)
    {
        var parts = Array.ConvertAll(labels, label => Time().Match(label).Groups);
        bool areDays = parts.All(part => part["date"].Success && part["time"].Value is "" or "00:00" or "00:00:00");
        return [.. parts.Zip(labels, (part, label) =>
            areDays ? part["date"].Value
            : part["date"].Success && part["time"].Success ? $"{part["date"].Value}\n{part["time"].Value}"
            : Words.Shorten(label, Panel.LongestLabel))];
    }

    private static int MinuteOfDay(string label) => Time().Match(label).Groups["time"] is { Success: true, Value: var time }
        ? (60 * int.Parse(time[..2], CultureInfo.InvariantCulture)) + int.Parse(time[3..5], CultureInfo.InvariantCulture)
        : -1;

    [GeneratedRegex(@"^(?<date>[0-9]{4}-[0-9]{2}(-[0-9]{2})?)?[ T]?(?<time>[0-9]{2}:[0-9]{2}[-+:.0-9Z]{0,16})?\z")]
    private static partial Regex Time();
}
