namespace BayesTucker.Analysis;

/// <summary>Finds the modes that behave like time: one that shows order, or two that continue each other.</summary>
internal static class TimeAxisSearch
{
    /// <summary>
    /// With this many steps for each channel there is enough to learn from, and only a continuous seam justifies a second mode.
    /// </summary>
    private const int AmpleSteps = 4;

    /// <summary>The plausible time axes, best first.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="orders">The order along each mode.</param>
    public static IReadOnlyList<SeriesLayout> Find(DenseTensor data, Ordering[] orders)
    {
        List<(SeriesLayout Layout, double Score)> found = [];
        foreach (int mode in Enumerable.Range(0, data.Order).Where(mode => orders[mode].IsClear))
        {
            // Most gaps are filled from the nearest steps, so their likeness counts double.
            var (single, score) = (new SeriesLayout(mode), 2 * orders[mode].Evidence);
            found.Add((single, score));
            bool ample = single.Steps(data.Shape) >= (long)AmpleSteps * single.Channels(data.Shape);
            foreach (int cycle in Enumerable.Range(0, data.Order).Where(cycle => cycle != mode && data.Shape[cycle] > 2))
            {
                var pair = new SeriesLayout(mode, cycle);
                double seam = data.Shape[cycle] <= Ordering.ShortestMode || (ample && !IsContinuous(data, pair)) ? 0
                    : Ordering.Of(data, pair, Neighbour.AcrossSeam).Evidence;
                double repeats =
                    seam > 0 || (!ample && data.Order > 2) ? Ordering.Of(data, pair, Neighbour.NextCycle).Evidence : 0;
                if (seam + repeats > 0)
                {
                    found.Add((pair, score + seam + repeats));
                }
            }
        }

        return [.. found.OrderByDescending(axis => axis.Score).Select(axis => axis.Layout)];
    }

    /// <summary>
    /// Sensors that are listed by their level also lie nearer to the next than to any. Only in time is a seam a step like others,
    /// and it takes many seams to tell.
    /// </summary>
    private static bool IsContinuous(DenseTensor data, SeriesLayout pair) =>
        data.Length / pair.Period(data.Shape) > Ordering.Stretches && Ordering.Of(data, pair, Neighbour.BeforeSeam).Evidence < 1;
}
