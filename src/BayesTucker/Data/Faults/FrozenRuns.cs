using static BayesTucker.Faults.Stretches;

namespace BayesTucker.Faults;

/// <summary>Finds runs of equal readings that are far longer than a channel's usual ones.</summary>
/// <param name="Usual">The length of its longest ordinary runs, which is above 1 for a coarse sensor.</param>
/// <param name="LargeStep">The size that 9 in 10 of its changes do not pass.</param>
/// <param name="RareStep">The same for 99 in 100.</param>
/// <param name="Least">Its lowest sound value.</param>
/// <param name="Most">Its highest.</param>
/// <param name="Rests">
/// The length of its long runs at zero, at its lowest and at its highest value, or 0 where it does not come to rest.
/// </param>
internal sealed record FrozenRuns(double Usual, double LargeStep, double RareStep, double Least, double Most, double[] Rests)
{
    /// <summary>Where one reading in fifty equals the last, so many in a row come once in 300 million.</summary>
    private const int Shortest = 6;

    /// <summary>A channel rests at an extreme if it has stayed there so many times.</summary>
    private const int Visits = 4;

    /// <summary>A rest is too long at this many times the long ones: a week for a night, and three for a weekend.</summary>
    private const double LongerRest = 10;

    public static FrozenRuns None { get; } = new(int.MaxValue, 0, 0, 0, 0, [0, 0, 0]);

    public static FrozenRuns Learn(double[] values, List<Stretch> runs, bool restsAtZero, Excursions range)
    {
        double[] sound = Array.FindAll(values, value => !range.IsOutside(value));
        var (least, most) = (sound.DefaultIfEmpty().Min(), sound.DefaultIfEmpty().Max());
        double[] Lengths(double level) => Sorted(runs.Where(run => values[run.Start] == level).Select(run => (double)run.Length));
        double Rest(double level) => Lengths(level) is var own
            && (level == 0 ? restsAtZero : own.Count(length => length > 1) >= Visits) ? UsualLargest(own) : 0;
        double[] steps = Sorted(sound.Zip(sound.Skip(1), (a, b) => Math.Abs(b - a)).Where(step => step > 0).DefaultIfEmpty());
        double Step(double share) => Math.Min(Percentile(steps, share), double.MaxValue);
        var found = new FrozenRuns(0, Step(0.9), Step(0.99), least, most, [Rest(0), Rest(least), Rest(most)]);
        double[] others = Sorted(runs.Where(run => found.RestAt(values[run.Start]) == 0).Select(run => (double)run.Length));
        return others.Length < Fewest ? None : found with { Usual = UsualLargest(others) };
    }

    public void Mark(double[] values, ReadingFlag[] flags)
    {
        foreach (var run in Runs(values).Where(run => run.Length >= Shortest && run.Length >= Limit(values, run)))
        {
            Array.Fill(flags, ReadingFlag.Frozen, run.Start, run.Length);
        }
    }

    /// <summary>
    /// A sensor that was stuck jumps when it comes free. Without a jump the length is all the evidence, and the runs of a coarse
    /// sensor have a tail that grows faster than their usual length. A channel that creeps to an extreme is saturated.
    /// </summary>
    private double Limit(double[] values, Stretch run)
    {
        double level = values[run.Start];
        double jump = Edges(values, run).Select(edge => Math.Abs(edge.Inside - edge.Outside)).DefaultIfEmpty().Max();
        return RestAt(level) is > 0 and double rest ? Math.Max(LongerRest * rest, Shortest * Usual)
            : jump > RareStep ? 2 * Usual
            : (level == Least || level == Most) && run.Length < values.Length ? double.PositiveInfinity
            : 4 * (jump > LargeStep ? Usual : Math.Pow(Usual, 1.25));
    }

    private double RestAt(double level) => level == 0 ? Rests[0] : level == Least ? Rests[1] : level == Most ? Rests[2] : 0;
}
