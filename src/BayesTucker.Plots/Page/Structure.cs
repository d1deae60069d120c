using BayesTucker.Plots.Charts;
using BayesTucker.Tensors;

namespace BayesTucker.Plots.Page;

/// <summary>The sections on how the samples lie among each other, and on how the components combine.</summary>
internal static class Structure
{
    private const int Links = 10;

    public static void Samples(Html page, Subject subject)
    {
        var (axis, factor) = (subject.Modes[0], subject.Model.Factors[0]);
        if (factor.ColumnCount < 2 || factor.ColumnCount == axis.Size)
        {
            return;
        }

        double[] leverage = ScoreChart.Leverage(factor);
        int highest = leverage.Index().MaxBy(one => one.Item).Index;
        page.Section($"Scores and leverage of {axis.Name}");
        page.Paragraph(
            "A score says how much of a component an index holds, so points that lie together have like data.",
            "Leverage says how much one index decides the components, from 0 to 1. One far above the others is worth a look.",
            $"The mean is {Words.Number(leverage.Average(), 2)}, and the highest is {Words.Number(leverage[highest], 2)}, " +
            $"at {axis.Named(highest)}.");
        page.Image(ScoreChart.Draw(axis, factor), $"The scores and the leverage of {axis.Name}");
    }

    public static void CoreLinks(Html page, Subject subject)
    {
        var model = subject.Model;
        double[][] lengths = [.. model.Factors.Select(factor => factor.ColumnNorms(2).ToArray())];
        int[] rank = [.. model.Rank], index = new int[rank.Length];
        double[] sizes = model.Core.ToArray();
        for (int e = 0; e < sizes.Length; e++, Shapes.Advance(index, rank))
        {
            sizes[e] *= index.Index().Aggregate(1.0, (product, at) => product * lengths[at.Index][at.Item]);
        }

        double largest = sizes.Max(Math.Abs), total = sizes.Sum(size => Math.Pow(size / largest, 2));
        page.Section("The strongest links");
        page.Paragraph(
            "A link multiplies one component of each mode into a pattern over the whole data. The fit is the sum of all links.",
            "Each row gives the components' numbers, and that link's share of the links' sum of squares.");
        page.Table(
            [.. subject.Modes.Select(mode => mode.Name), "Sign", "Share"],
            sizes.Index().OrderByDescending(link => Math.Abs(link.Item)).Take(Links)
                .Select(link => Shapes.IndexAt(link.Index, rank)
                .Select(r => Words.Count(r))
                .Concat([link.Item < 0 ? "−" : "+", Words.Percent(Math.Pow(link.Item / largest, 2) / total)])));
    }
}
