namespace BayesTucker.Baselines;

/// <summary>How one channel is smoothed. Each error moves a level and the profile of a cycle, and the rest fades.</summary>
/// <param name="Level">The share of an error that moves the level.</param>
/// <param name="Profile">
/// The share of the rest that moves the profile at that phase. It is at least that of a plain average of the cycles so far.
/// </param>
/// <param name="Persistence">The share of what the level did not take that is left one step later.</param>
/// <param name="Trend">The share of the channel's mean slope that is expected to go on.</param>
/// <param name="IsOfChanges">True if the changes from step to step are smoothed and then added up, as suits a meter.</param>
internal readonly record struct SmoothingSettings(
    double Level, double Profile, double Persistence = 0, double Trend = 0, bool IsOfChanges = false)
{
    /// <summary>The last value, or with a cycle the value one cycle before.</summary>
    public static SmoothingSettings Repeating(int period) => period > 1 ? new(0, 1) : new(1, 0);

    /// <summary>Settings that are seldom far wrong: a slow level, a slow profile, and errors that last some steps.</summary>
    public static SmoothingSettings Usual => new(0.03, 0.1, 0.8);

    /// <summary>Where a search starts, for the values and for their changes.</summary>
    public static SmoothingSettings[] Starts => [Usual, new(0, 0, IsOfChanges: true)];

    /// <summary>For each setting in turn, the function that gives its other values. Memories are some threefold apart.</summary>
    public static IEnumerable<Func<SmoothingSettings, IEnumerable<SmoothingSettings>>> Choices(int period) =>
    [
        now => new[] { 0, 0.003, 0.01, 0.03, 0.1, 0.3, 0.6, 1 }.Select(level => now with { Level = level }),
        now => new[] { 0, 0.5, 0.8, 0.93, 0.98 }.Select(persistence => now with { Persistence = persistence }),
        now => period == 1 ? [] : new[] { 0, 0.1, 0.25, 0.5, 1 }.Select(profile => now with { Profile = profile }),
        now => now.IsOfChanges ? [] : new[] { 0, 0.5, 1 }.Select(trend => now with { Trend = trend }),
    ];

    /// <summary>The errors of a forecast that follow from a shock at each of its steps.</summary>
    public double[] Errors(ReadOnlySpan<double> shocks, int period)
    {
        double[] errors = new double[shocks.Length], profile = new double[period];
        double level = 0, rest = 0, sum = 0;
        for (int h = 0; h < errors.Length; h++)
        {
            double own = level + profile[h % period] + rest + shocks[h], left = (1 - Level) * shocks[h];
            errors[h] = IsOfChanges ? sum += own : own;
            (level, rest) = (level + (Level * shocks[h]), Persistence * (rest + left));
            profile[h % period] += period > 1 ? Profile * left : 0;
        }

        return errors;
    }

    /// <summary>The variance of a forecast at each of so many steps, for shocks of variance 1.</summary>
    public double[] Growth(int steps, int period)
    {
        double[] growth = Errors([1, .. new double[steps - 1]], period);
        for (int h = 0; h < steps; h++)
        {
            growth[h] = (h > 0 ? growth[h - 1] : 0) + (growth[h] * growth[h]);
        }

        return growth;
    }
}
