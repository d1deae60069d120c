using static BayesTucker.Faults.Stretches;

namespace BayesTucker.Faults;

/// <summary>How one channel behaves in time, in figures that a fault cannot move.</summary>
internal sealed record ChannelProfile(Excursions Range, FrozenRuns Frozen, LocalSpikes Spikes)
{
    /// <summary>The length of <see cref="Numbers"/>.</summary>
    public const int Size = 14;

    /// <summary>Zeros far from all other values are a state, as of a machine that is off, if they have this share.</summary>
    private const double StateShare = 0.05;

    /// <summary>The profile of a channel that is too short, or changes too seldom, to be judged.</summary>
    public static ChannelProfile None { get; } = new(Excursions.None, FrozenRuns.None, LocalSpikes.None);

    /// <summary>True for a running total, of which only the steps can be ordinary or not.</summary>
    public bool IsCounter { get; init; }

    public double[] Numbers =>
    [
        Range.Centre, Range.Low, Range.High, Frozen.Usual, Frozen.LargeStep, Frozen.RareStep, Frozen.Least, Frozen.Most,
        .. Frozen.Rests, Spikes.Floor, Spikes.Limit, IsCounter ? 1 : 0,
    ];

    public static ChannelProfile Of(double[] x) =>
        new(new(x[0], x[1], x[2]), new(x[3], x[4], x[5], x[6], x[7], x[8..11]), new(x[11], x[12])) { IsCounter = x[13] == 1 };

    /// <summary>Looks at a channel.</summary>
    /// <param name="values">Its readings in the order of time, without the gaps.</param>
    /// <param name="isAngle">True if they wrap, so that no distance between them means anything.</param>
    public static ChannelProfile Learn(double[] values, bool isAngle)
    {
        var (runs, detached) = (Runs(values), DetachedValues.Of(values));
        var zeros = runs.FindAll(run => values[run.Start] == 0);
        bool restsAtZero =
            Recur(zeros, values.Length) && (!detached.Holds(0) || zeros.Sum(run => run.Length) >= StateShare * values.Length);
        double[] levels =
            Sorted(runs.Select(run => values[run.Start]).Where(level => !detached.Holds(level) && !(restsAtZero && level == 0)));
        if (levels.Length < Fewest)
        {
            return None;
        }

        bool isCounter = !isAngle && CounterFaults.IsCounter(values, runs);
        var range = isAngle ? Excursions.None : Excursions.Learn(values, levels, restsAtZero);
        var frozen = FrozenRuns.Learn(values, runs, restsAtZero, range);

        // A counter's highest value is only its latest, and no level at which it saturates.
        var profile = new ChannelProfile(range, isCounter ? frozen with { Most = double.MaxValue } : frozen, LocalSpikes.None)
        {
            IsCounter = isCounter,
        };
        var flags = profile.JudgeStretches(values, values.Length);
        return isAngle ? profile
            : profile with { Spikes = LocalSpikes.Learn([.. values.Where((_, t) => flags[t] == ReadingFlag.Reading)]) };
    }

    /// <summary>Flags some readings of the channel.</summary>
    /// <param name="values">The readings in the order of time, without the gaps.</param>
    /// <param name="lasting">The readings after which a new level is normal.</param>
    /// <returns>The flags, and each reading's distance as a multiple of that which makes a spike.</returns>
    public (ReadingFlag[] Flags, double[] Scores) Judge(double[] values, int lasting)
    {
        var flags = JudgeStretches(values, lasting);
        double[] scores = [.. values.Select((value, t) =>
            flags[t] != ReadingFlag.Spike ? 0 : IsCounter ? double.MaxValue : Range.Distance(value))];
        int[] left = [.. Enumerable.Range(0, values.Length).Where(t => flags[t] == ReadingFlag.Reading)];
        foreach (var (t, score) in left.Zip(Spikes.Scores(Array.ConvertAll(left, t => values[t]))))
        {
            (flags[t], scores[t]) = (score > 1 ? ReadingFlag.Spike : ReadingFlag.Reading, score);
        }

        return (flags, scores);
    }

    private ReadingFlag[] JudgeStretches(double[] values, int lasting)
    {
        var flags = new ReadingFlag[values.Length];
        Frozen.Mark(values, flags);
        if (IsCounter)
        {
            CounterFaults.Mark(values, flags, lasting);
        }

        Range.Mark(values, flags, lasting);
        return flags;
    }
}
