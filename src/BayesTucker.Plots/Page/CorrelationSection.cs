using BayesTucker.Plots.Charts;
using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots.Page;

/// <summary>What the model at full rank learnt of each mode, by label.</summary>
internal static class CorrelationSection
{
    private const int Pairs = 5;

    public static void Write(Html page, Subject subject)
    {
        if (subject.Blend?.ModeStructures is not [_, ..] modes)
        {
            return;
        }

        page.Section("What varies together");
        page.Paragraph(
            "The kronecker model fills a gap from the entries that vary with it.",
            "Each map shows how strongly two indices of a mode do so: red is together, and blue is in opposite directions.",
            "The patterns are the directions in which the mode varies most, each with its share.");
        foreach (var mode in modes)
        {
            var axis = subject.Modes[mode.Mode];
            page.Subsection(axis.Name);
            page.Image(CorrelationChart.Draw(subject, mode), $"Correlations and leading patterns of {axis.Name}");
            page.Table(["The closest pairs", "", "Correlation"], ClosestPairs(mode, axis));
        }
    }

    private static IEnumerable<string[]> ClosestPairs(ModeStructure mode, ModeAxis axis) => mode.Correlations.EnumerateIndexed()
        .Where(cell => cell.Item1 < cell.Item2).OrderByDescending(cell => Math.Abs(cell.Item3)).Take(Pairs)
        .Select(cell => new[] { axis.Label(cell.Item1), axis.Label(cell.Item2), Words.Number(cell.Item3) });
}
