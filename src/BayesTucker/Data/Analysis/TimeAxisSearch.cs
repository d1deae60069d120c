namespace BayesTucker.Analysis;

/// <summary>
/// Finds the modes that behave like time. Every test compares a reading with a near one and with a far one of the same channel,
/// by the share near² / (near² + far²) of the two differences. It is ½ where order means nothing, in any unit and for any
/// outlier.
/// </summary>
internal static class TimeAxisSearch
{
    // Fewer indices than this cannot show order beyond chance.
    private const int ShortestMode = 6;

    // Enough comparisons to know a share to about 0.003, and the tries allowed for each where most entries are missing.
    private const int Comparisons = 16384;
    private const int Tries = 32;

    // Neighbouring comparisons are alike, so the standard error is taken over this many stretches of the mode.
    private const int Stretches = 32;
    private const double StandardErrors = 3.5;

    // Above this share, neighbours correlate by less than about 0.1, which fills nothing.
    private const double WeakestShare = 0.48;

    // With this many steps for each channel there is enough to learn from, and only a continuous seam justifies a second mode.
    private const int AmpleSteps = 4;

    private enum Neighbour
    {
        /// <summary>The next step, against any step.</summary>
        NextStep,

        /// <summary>The same phase of the next cycle, against any step.</summary>
        NextCycle,

        /// <summary>From the end of a cycle, the start of the next against the start of any.</summary>
        AcrossSeam,

        /// <summary>From the end of a cycle, the step before against the start of the next.</summary>
        BeforeSeam,
    }

    public static IReadOnlyList<SeriesLayout> Find(DenseTensor data)
    {
        List<(SeriesLayout Layout, double Score)> found = [];
        for (int mode = 0; mode < data.Order; mode++)
        {
            var single = new SeriesLayout(mode);
            if (data.Shape[mode] < ShortestMode || Evidence(data, single, Neighbour.NextStep) is not (> 0 and var order))
            {
                continue;
            }

            // Most gaps are filled from the nearest steps, so their likeness counts double.
            found.Add((single, 2 * order));
            bool ample = single.Steps(data.Shape) >= (long)AmpleSteps * single.Channels(data.Shape);
            for (int cycle = 0; cycle < data.Order; cycle++)
            {
                if (cycle != mode && data.Shape[cycle] > 2)
                {
                    var pair = new SeriesLayout(mode, cycle);
                    double seam = data.Shape[cycle] < ShortestMode || (ample && !IsContinuous(data, pair)) ? 0
                        : Evidence(data, pair, Neighbour.AcrossSeam);
                    double repeats = seam > 0 || (!ample && data.Order > 2) ? Evidence(data, pair, Neighbour.NextCycle) : 0;
                    if (seam + repeats > 0)
                    {
                        found.Add((pair, (2 * order) + seam + repeats));
                    }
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
        data.Length / pair.Period(data.Shape) > Stretches && Evidence(data, pair, Neighbour.BeforeSeam) < 1;

    /// <summary>The log odds that the far difference is the larger, or 0 if chance could explain them.</summary>
    private static double Evidence(DenseTensor data, SeriesLayout layout, Neighbour neighbour)
    {
        var (steps, channels) = layout.Offsets(data.Shape);
        int period = layout.Period(data.Shape), cycles = steps.Length / period;
        double[] sums = new double[Stretches], counts = new double[Stretches];
        var random = new Random(0);
        for (int tried = 0, made = 0; tried < Tries * Comparisons && made < Comparisons; tried++)
        {
            int channel = channels[random.Next(channels.Length)], cycle = random.Next(cycles - 1);
            int step = (cycle * period) + (neighbour >= Neighbour.AcrossSeam ? period - 1 : random.Next(period));
            int next = step + neighbour switch { Neighbour.NextCycle => period, Neighbour.BeforeSeam => -1, _ => 1 };
            double value = data.Storage[channel + steps[step]],
                near = data.Storage[channel + steps[next]] - value, far = double.NaN;
            for (int again = 0; again < Tries && double.IsNaN(far) && !double.IsNaN(near); again++)
            {
                int other = neighbour switch
                {
                    Neighbour.AcrossSeam => random.Next(cycles) * period,
                    Neighbour.BeforeSeam => step + 1,
                    _ => random.Next(steps.Length),
                };
                far = other == step || other == next ? double.NaN : data.Storage[channel + steps[other]] - value;
            }

            if (Math.Pow(near / double.Hypot(near, far), 2) is >= 0 and var share)
            {
                int stretch = (int)((long)step * Stretches / steps.Length);
                (sums[stretch], counts[stretch], made) = (sums[stretch] + share, counts[stretch] + 1, made + 1);
            }
        }

        double[] shares = [.. sums.Zip(counts, (sum, count) => sum / count).Where(double.IsFinite)];
        if (shares.Length < ShortestMode - 1)
        {
            return 0;
        }

        double mean = shares.Average(), error = Math.Sqrt(shares.Average(s => (s - mean) * (s - mean)) / (shares.Length - 1));
        bool ordered = mean < WeakestShare && mean + (StandardErrors * error) < 0.5;
        return ordered ? Math.Log((1 - mean) / Math.Max(mean, 1.0 / Comparisons)) : 0;
    }
}
