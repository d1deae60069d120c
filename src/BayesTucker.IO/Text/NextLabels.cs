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

    private static IEnumerable<string>? Times(string[] recent, IEnumerable<int> ahead)
    {
        try
        {
            if (Dates.Read([.. recent.Select(label => new Spelling(label, 0))],
                null) is not { Times: [var first, .., var last] } moments
                || last <= first)
            {
                return null;
            }

            var grid = TimeGrid.Of([[.. moments.Times.Select(time => time.Ticks).Distinct().Order()]], 0);
            var layout = new TimeLayout(
                [new("", moments.Day + moments.Clock)], moments.Offsets is [.., int offset] ? [new(0, offset)] : null);
            return [.. ahead.Select(k => layout.Spell(layout.Fields[0], new DateTime(grid.At(grid.Nearest(last.Ticks) + k))))];
        }
        catch (TensorFormatException)
        {
            // Dates that could be read in two ways are names.
            return null;
        }
    }
}
