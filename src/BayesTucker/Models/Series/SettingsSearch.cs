using BayesTucker.Kernels;

namespace BayesTucker.Series;

/// <summary>
/// Chooses the settings while EM runs. At each step a few rivals are learnt from the same filled series, and EM goes on from the
/// one that fills the held-out gaps best.
/// </summary>
/// <param name="series">One group of channels.</param>
/// <param name="periods">Its periods.</param>
/// <param name="held">The offset of each held-out gap in the series, its standardised reading and its kind.</param>
internal sealed class SettingsSearch(GappedSeries series, Periods periods, (int Offset, double Value, GapKind Kind)[] held)
{
    // Steps before the first choice, after which the straight lines of the start no longer decide it.
    public const int FirstSteps = 3;

    // The error is flat in the ridge, so it moves by this factor.
    private const double RidgeFactor = 6;

    // The side of the Gram matrix, which is the lags times the channels. The cost of a step grows with its square.
    private const int MostColumns = 512;

    // Neighbouring errors are alike, so a standard error is counted over stretches of time.
    private const int Stretches = 64;

    private readonly int _steps = series.ObservedSteps() is var (start, end) ? end - start : 0;

    public GroupModel Run(Workspace workspace)
    {
        int[] lags = Usable([1, 2]);

        // A ridge of one step for each channel expects the others together to explain about as much as a shock.
        var settings = new SeriesSettings(lags, series.Channels, periods.Short, periods.Short, 1, 0);
        var (model, state) = Completion.Start(series, periods.Short).Run(settings, FirstSteps, workspace);
        if (held is [])
        {
            return model;
        }

        Func<SeriesSettings, IEnumerable<SeriesSettings>>[] choices =
            [Ridges, MeanPeriods, SharedMemories, ShockPeriods, ShortLags, OwnMemories, Ridges, LongLags];
        foreach (var choice in choices)
        {
            SeriesSettings[] rivals = [model.Settings, .. choice(model.Settings)];
            state.Prepare(rivals, workspace);
            var results = workspace.Map(rivals.Length, (i, own) => state.Step(rivals[i], own));
            (model, state) = results.MaxBy(result => SureGain(results[0].Next.Filled, result.Next.Filled));
        }

        return model with { Settings = model.Settings with { RegimeWeight = RegimeWeight(model, workspace) } };
    }

    private static IEnumerable<SeriesSettings> Ridges(SeriesSettings now) =>
        [now with { Ridge = now.Ridge * RidgeFactor }, now with { Ridge = now.Ridge / RidgeFactor }];

    private static IEnumerable<SeriesSettings> SharedMemories(SeriesSettings now) =>
        [now with { SharedMemory = 0 }, now with { SharedMemory = 6 }];

    private static IEnumerable<SeriesSettings> OwnMemories(SeriesSettings now) => [now with { OwnMemory = 1 }];

    private static IEnumerable<SeriesSettings> ShockPeriods(SeriesSettings now) =>
        now.ShockPeriod > 1 ? [now with { ShockPeriod = 1 }] : [];

    private IEnumerable<SeriesSettings> MeanPeriods(SeriesSettings now) =>
        new[] { 1, periods.Long }.Distinct().Where(period => period != now.MeanPeriod).Select(p => now with { MeanPeriod = p });

    private IEnumerable<SeriesSettings> ShortLags(SeriesSettings now) =>
        new[] { Usable([1]), Usable([1, 2, 3]) }.Where(lags => lags.Length != now.Lags.Length)
            .Select(lags => now with { Lags = lags });

    /// <summary>Slow drifts and the same phase of earlier cycles.</summary>
    private IEnumerable<SeriesSettings> LongLags(SeriesSettings now)
    {
        var (day, week) = periods;
        int[] lags = Usable([
            .. now.Lags, 2, 3, day, day + 1, day - 1, 4, 6, week, week + 1, 12, 2 * day, (2 * day) + 1, 5, 9, 18, 3 * day,
            day + 2, day - 2, week - 1, (2 * day) - 1, 4 * day, 2 * week]);
        return lags.Length > now.Lags.Length ? [now with { Lags = lags }] : [];
    }

    private double RegimeWeight(GroupModel model, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var inferred = model.Infer(series, GapPosterior.WidestForMeans, workspace);
        double[] shift = Regimes.Shift(series, model, inferred, workspace), weights = [0, 0.25, 0.5, 0.75, 1];
        return weights.MaxBy(weight =>
        {
            var moved = inferred.Filled.Copy();
            series.AddAtGaps(Array.ConvertAll(shift, full => weight * full), moved);
            return SureGain(inferred.Filled, moved);
        });
    }

    /// <summary>As many of the first lags as the series is long enough for and the Gram matrix has room for.</summary>
    private int[] Usable(int[] wanted) => [.. wanted
        .Where(lag => lag == 1 || (lag > 1 && lag <= _steps / Periods.FewestCycles)).Distinct()
        .Take(Math.Min((MostColumns / series.Channels) - 1, Math.Max(1, _steps / SeriesSettings.StepsForEachLag))).Order()];

    /// <summary>
    /// How much a rival lowers the held-out absolute error, less the standard error of that gain over stretches of time. Each
    /// kind of gap counts in the unit of its present error, or the hardest kind would choose for all.
    /// </summary>
    private double SureGain(MatrixView present, MatrixView rival)
    {
        double[] gains = new double[Stretches];
        foreach (var kind in held.GroupBy(gap => gap.Kind))
        {
            double unit = kind.Average(gap => Math.Abs(present.Data[gap.Offset] - gap.Value));
            foreach (var (offset, value, _) in kind.Where(_ => unit > 0))
            {
                int stretch = (int)((long)offset * Stretches / series.Values.Span.Length);
                gains[stretch] += (Math.Abs(present.Data[offset] - value) - Math.Abs(rival.Data[offset] - value)) / unit;
            }
        }

        double mean = gains.Average();
        return gains.Sum() - Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean)));
    }
}
