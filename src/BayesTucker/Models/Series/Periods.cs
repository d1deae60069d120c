using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>The periods of a series, such as a day and a week, in steps. A period that is not there is 1.</summary>
internal readonly record struct Periods(int Short, int Long)
{
    /// <summary>A little over a week in steps of five minutes.</summary>
    public const int Longest = 2048;

    /// <summary>A mean over fewer cycles cannot be told from noise.</summary>
    public const int FewestCycles = 3;

    // The search reads this much of the series. It is eight of the longest period.
    private const int MostSteps = 16384;
    private const int MostChannels = 16;

    // The months in a year, and the days in a week. Where no multiple stands out, the week is the one worth trying.
    private const int Week = 7;
    private const int MostMultiples = 12;

    // Of some thousand periods tried, none reaches this many standard errors by chance.
    private const double StandardErrors = 4;

    // A divisor that explains this share of what a period explains is the true period.
    private const double MostOfIt = 0.7;

    /// <summary>Finds them in the changes from step to step, which trends do not disturb.</summary>
    /// <param name="series">The series.</param>
    /// <param name="known">The period that the layout gives, or 1.</param>
    public static Periods Find(GappedSeries series, int known)
    {
        var (start, end) = series.ObservedSteps();
        var changes =
            series.Changes(start, Math.Min(end, start + MostSteps), Math.Min(series.Channels, MostChannels), areCentred: true);
        int longest = Math.Min(Longest, (end - start) / FewestCycles),
            period = known > 1 && known <= longest ? known : Search(changes, longest);
        return new Periods(period, period > 1 ? Multiple(changes, period, longest) : 1);
    }

    private static int Search(MatrixView changes, int longest)
    {
        double[] explained = new double[longest + 1], sums = new double[longest];
        var (best, bestScore) = (1, 0.0);
        for (int period = 2; period <= longest; period++)
        {
            // The share of the variance in the means of the phases, less what chance puts there.
            for (int c = 0; c < changes.Rows; c++)
            {
                Span<double> row = changes.Row(c), phases = sums.AsSpan(0, period);
                phases.Clear();
                for (int t = 0; t < row.Length; t += period)
                {
                    int count = Math.Min(period, row.Length - t);
                    Elementwise.AddScaled(1, row.Slice(t, count), phases[..count]);
                }

                explained[period] += (Elementwise.Dot(phases, phases) - 1) * period / (row.Length - period) / changes.Rows;
            }

            double score = explained[period] - (StandardErrors * Math.Sqrt(2.0 * period) / (changes.Columns - period));
            (best, bestScore) = score > bestScore ? (period, score) : (best, bestScore);
        }

        return Enumerable.Range(2, best - 1).FirstOrDefault(p => best % p == 0 && explained[p] >= MostOfIt * explained[best], 1);
    }

    /// <summary>The multiple at which the autocorrelation stands out most from the multiples beside it.</summary>
    private static int Multiple(MatrixView changes, int period, int longest)
    {
        double Correlation(int lag) => Enumerable.Range(0, changes.Rows).Average(
            c => Elementwise.Dot(changes.Row(c)[lag..], changes.Row(c)[..^lag])) * changes.Columns / (changes.Columns - lag);

        var (best, height) = (Week * period <= longest ? Week * period : 1, StandardErrors / Math.Sqrt(changes.Columns));
        for (int lag = 2 * period; lag <= Math.Min(longest, MostMultiples * period); lag += period)
        {
            double peak = Correlation(lag) - Math.Max(Correlation(lag - period), Correlation(lag + period));
            (best, height) = peak > height ? (lag, peak) : (best, height);
        }

        return best;
    }
}
