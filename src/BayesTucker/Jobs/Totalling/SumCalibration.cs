using BayesTucker.Auto;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Plans;
using BayesTucker.Predictors;

namespace BayesTucker.Totalling;

/// <summary>
/// The factor that makes the intervals of sums hold. Draws that are right for each entry can be wrong for a sum, which rests
/// on their correlation. So readings are hidden in gaps like the real ones, the models are refitted without them, and their sums
/// are calibrated as entries are, with a sum's <see cref="SumSpread.Dependence"/> in place of the depth of a gap.
/// </summary>
/// <param name="Loose">The factor for sums of gaps that are nearly independent.</param>
/// <param name="Joint">That for sums of gaps that vary together, as those of a long outage do.</param>
/// <param name="Count">The number of sums that were tested.</param>
internal sealed record SumCalibration(SumCalibration.Factor Loose, SumCalibration.Factor Joint, int Count)
{
    /// <summary>Each sum's spread is then known to 9%, which adds little to the scatter of its error.</summary>
    private const int Draws = 64;

    /// <summary>With so many sums, ten lie outside their 95% intervals.</summary>
    private const int EnoughSums = 200;

    /// <summary>Beyond this dependence, the correlations make more of a sum's variance than its entries do.</summary>
    private static readonly double Together = Math.Log(2);

    /// <summary>The readings on each side that show the season, where a dozen show only the hour.</summary>
    private const int SeasonReadings = 200;

    /// <summary>
    /// How rough each channel is round each cell, if the data is a series. Errors are larger in a rough season.
    /// </summary>
    private LocalRoughness? Seasons { get; init; }

    /// <summary>Null if the data is too small for a test.</summary>
    /// <param name="blend">The models.</param>
    /// <param name="data">The readings.</param>
    /// <param name="owners">Each cell's total, or −1.</param>
    public static SumCalibration? Learn(Blend blend, TrainingData data, int[] owners)
    {
        // A channel with many outages has the most uncertain totals, and the fewest readings on to which others' would fall.
        int? channels = data.HasGaps ? ChannelMode(data, owners) : null;
        if (!data.HasGaps || new GapPlan(data, channels) is not { Training: { } training, First.Tests: var hidden })
        {
            return null;
        }

        int[][] sums = Sums(hidden, owners);
        if (sums.Length < TestSet.LeastEntries)
        {
            return null;
        }

        var (errors, spreads) = Test(Without(blend, training), hidden, sums, data);
        int[] usable = [.. Enumerable.Range(0, sums.Length).Where(k => spreads[k].Variance > 0 && double.IsFinite(errors[k]))];
        if (usable.Length < TestSet.LeastEntries)
        {
            return null;
        }

        var seasons = SeasonsOf(training);

        // The error of a short sum is that of its entries, and says little of a long one's.
        var byKind = usable.ToLookup(k => spreads[k].Dependence > Together);
        Factor Of(bool isJoint) => Fit(byKind[isJoint].Count() >= TestSet.LeastEntries ? [.. byKind[isJoint]] : usable);
        return new(Of(isJoint: false), Of(isJoint: true), usable.Length) { Seasons = SeasonsOf(data) };

        Factor Fit(int[] chosen)
        {
            T[] Each<T>(Func<int, T> value) => [.. chosen.Select(value)];
            var firsts = new SparseTensor(
                hidden.Entries.Sizes, [.. hidden.Entries.IndexStorage.Select(own => Each(k => own[sums[k][0]]))], Each(_ => 0.0));
            var tests = new TestSet(
                firsts, Each(_ => 1.0), Each(k => sums[k].Min(e => hidden.Gaps[e])),
                Each(k => new[] { spreads[k].Dependence, seasons?[hidden.Entries.PositionOf(sums[k][0])] ?? 0 }),
                hidden.Unit);
            var features = Features.Of(tests, channels, []);
            var found = new TestErrors(Each(k => errors[k]), Each(k => spreads[k].Variance));
            return new(features, Calibration.Learn(features, features.At(tests), new TestLoss(tests, null), found));
        }
    }

    /// <summary>The factor for a sum, given one of its cells.</summary>
    public double At(SumSpread spread, int[] index, int cell)
    {
        var (features, scale) = spread.Dependence > Together ? Joint : Loose;
        return Math.Exp(features.At([spread.Dependence, Seasons?[cell] ?? 0], index).Score(scale));
    }

    /// <summary>
    /// The hidden entries of each total. If the totals are too few, as a year's are, each outage in them is a sum of its own, and
    /// so is each run of their scattered entries.
    /// </summary>
    internal static int[][] Sums(TestSet hidden, int[] owners)
    {
        int[][] whole = [.. Enumerable.Range(0, hidden.Count).GroupBy(e => owners[hidden.Entries.PositionOf(e)])
            .Where(total => total.Key >= 0).Select(total => total.ToArray())];
        int run = Math.Max(hidden.Kinds.Count(kind => kind == GapKind.Scattered) / (EnoughSums / 2), 1);
        return whole.Length >= EnoughSums ? whole : [.. whole
            .SelectMany(total => total.GroupBy(e => Math.Min(hidden.Gaps[e], 0)))
            .SelectMany(gap => gap.Key < 0 ? [[.. gap]] : gap.Chunk(run))];
    }

    private static LocalRoughness? SeasonsOf(TrainingData data) =>
        data is { Modes.Series: { } time, Readings: { } readings } ? LocalRoughness.Of(readings, time, SeasonReadings) : null;

    /// <summary>Channels have factors of their own, unless a total mixes them.</summary>
    private static int? ChannelMode(TrainingData data, int[] owners)
    {
        Dictionary<int, int> channels = [];
        return data.ChannelMode is { } mode && data.Observed.IndexStorage[mode].Select(IsOfOneChannel).All(isOne => isOne)
            ? mode : null;

        bool IsOfOneChannel(int channel, int e) => owners[data.Observed.PositionOf(e)] is var owner
            && (owner < 0 || channels.TryAdd(owner, channel) || channels[owner] == channel);
    }

    private static Predictor Without(Blend blend, TrainingData training) => new TuckerBlend(blend with
    {
        // A counter's limits hold its readings, and would give the hidden ones away.
        Limits = blend.Limits with { Counters = null },
        Members = Array.ConvertAll(blend.Members, member => member.Refit(training, new() { IsForTest = true })),
        Mixing = blend.Mixing is DepthMixing { Mask: not null } mixing && training.Mask is { } mask
            ? mixing with { Mask = mask } : blend.Mixing,
    }).Predictor;

    private static (double[] Errors, SumSpread[] Spreads) Test(
        Predictor predictor, TestSet hidden, int[][] sums, TrainingData data)
    {
        // Entries that belong to no total go to one more sum, which is never read.
        int[] sumOf = [.. Enumerable.Repeat(sums.Length, hidden.Count)];
        foreach (var (k, sum) in sums.Index())
        {
            Array.ForEach(sum, e => sumOf[e] = k);
        }

        var cells = new Cells(hidden.Entries);
        double[] fills = new double[cells.Count];
        predictor.Write(cells, Uncertainty.Observation, fills, null, data.Workspace);
        var draws = predictor.Draws(cells, data.Options.Seed, Uncertainty.Observation, data.Workspace).Take(Draws);
        return (
            Array.ConvertAll(sums, sum => sum.Sum(e => (fills[e] - hidden.Entries.Storage[e]) / hidden.Unit)),
            SumSpread.Of(draws, fills, sumOf, sums.Length + 1, hidden.Unit, data.Cancellation));
    }

    /// <summary>A factor on the spread of a sum.</summary>
    /// <param name="Features">What is known of a sum.</param>
    /// <param name="Scale">The coefficients of the factor's logarithm.</param>
    internal sealed record Factor(Features Features, double[] Scale);
}
