using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Page;

/// <summary>Maps of the data and the fit, in slices that between them show every mode.</summary>
internal static class SliceSection
{
    public static void Write(Html page, Subject subject, OutlierSurvey? outliers)
    {
        page.Section("Slices");
        page.Paragraph(
            subject.Data is null
                ? null
                : "If the model suits the data, the residual looks like speckle with no pattern. Grey marks a gap.",
            subject.Data is null || subject.Estimate.Screening.BadReadings is [] ? null : "Bad readings are shown as gaps.",
            subject.Blend is null
                ? "The uncertainty is that of the noise-free value." : "The fit and its uncertainty are the calibrated blend's.");
        foreach (var (plane, reason) in Planes(subject, outliers))
        {
            var slice = ChannelScales.Apply(subject, Slice.Of(subject, plane));
            ModeAxis down = subject.Modes[plane.RowMode], across = subject.Modes[plane.ColumnMode];
            string place =
                Words.List(plane.FixedModes.Select(mode =>
                    $"{subject.Modes[mode].Name} = {subject.Modes[mode].Label(plane.Through[mode])}"));
            string heading = $"{down.Name} by {across.Name}{(place.Length > 0 ? ", at " : "")}{place}";
            page.Subsection(heading);
            page.Paragraph(
                reason, Thinned(down, slice.Rows), Thinned(across, slice.Columns),
                slice.StandardisedMode is { } channels
                    ? $"One colour scale would hide some channels, so each index of {subject.Modes[channels].Name} is "
                        + "standardised: measured from its own mean, in its own standard deviations."
                    : null);
            page.Image(SliceChart.Draw(subject, slice), $"Maps of {heading}");
        }

        static string? Thinned(ModeAxis axis, int[] shown) => shown.Length < axis.Size
            ? $"Of the {Words.Count(axis.Size)} indices of {axis.Name}, {shown.Length} are shown."
            : null;
    }

    /// <summary>A slice for each pair of modes, a grid's map with the most gaps, and the slice with the worst outlier.</summary>
    private static List<(Plane Plane, string? Reason)> Planes(Subject subject, OutlierSurvey? outliers)
    {
        List<(Plane Plane, string? Reason)> planes =
            [.. Pairs(subject).Select(pair => (Plane.Telling(subject, pair.Down, pair.Across), (string?)null))];
        var first = planes[0].Plane;
        if (subject.Geography is not null && !double.IsFinite(subject.Absent)
            && first.Emptiest(subject) is { } emptiest && !first.Holds(emptiest.Through))
        {
            planes.Insert(1, (emptiest, "This map has the most gaps of those with any reading."));
        }

        if (outliers is { Worst: [var worst, ..] } && !planes.Exists(shown => shown.Plane.Holds(worst.Index)))
        {
            var throughWorst = first with { Through = [.. worst.Index] };
            planes.Add((throughWorst, "This slice holds the entry that lies furthest from the fit."));
        }

        return planes;
    }

    /// <summary>The two modes of a map, and then the others in pairs, with the longer one across.</summary>
    private static IEnumerable<(int Down, int Across)> Pairs(Subject subject)
    {
        var map = subject.Geography;
        int[] others = [.. subject.Modes.Where(mode => map?.Holds(mode.Mode) != true)
            .OrderByDescending(mode => mode.Size).Select(mode => mode.Mode)];
        if (map is not null)
        {
            yield return (map.Vertical.Mode, map.Horizontal.Mode);
        }

        foreach (int[] pair in others.Chunk(2))
        {
            yield return pair is [int longer, int shorter] ? (shorter, longer) : (pair[0], map?.Horizontal.Mode ?? others[0]);
        }
    }
}
