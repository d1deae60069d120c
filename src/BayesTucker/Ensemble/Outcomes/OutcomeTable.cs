using BayesTucker.Distributions;

namespace BayesTucker.Outcomes;

/// <summary>The distribution of some outcomes that are alike: the chance of each pile, and the errors of the others.</summary>
/// <param name="Floor">The chance of lying on the floor, in a channel that has one.</param>
/// <param name="Ceiling">The same for the ceiling.</param>
/// <param name="Errors">The quantiles of the other errors, at evenly spaced normal scores.</param>
internal sealed record OutcomeTable(double Floor, double Ceiling, double[] Errors)
{
    /// <summary>The scores run to 3.5, which one entry in 4,000 passes. No test has enough entries to see further.</summary>
    private const double Reach = 3.5, Step = 0.25;

    private const int Knots = (int)(2 * Reach / Step) + 1;

    /// <summary>The wider group's errors count as so many outcomes, which steadies a table that has few of its own.</summary>
    private const double PriorCount = 10;

    /// <summary>The probabilities between which the errors are counted against the Gaussian.</summary>
    private static readonly double[] Checked = [0, 0.005, 0.025, 0.1, 0.3, 0.5, 0.7, 0.9, 0.975, 0.995, 1];

    private static OutcomeTable Gaussian { get; } = new(0, 0, [.. Enumerable.Range(0, Knots).Select(ScoreOf)]);

    /// <summary>The table of a part of the outcomes that this one describes.</summary>
    /// <param name="outcomes">The part, in rising order of error.</param>
    public OutcomeTable Narrowed(Outcome[] outcomes)
    {
        List<double> errors = new(outcomes.Length);
        double evidence = 0, onFloor = Floor, withFloor = 1, onCeiling = Ceiling, withCeiling = 1;
        foreach (var outcome in outcomes)
        {
            withFloor += outcome.Kind.HasFloor ? 1 : 0;
            withCeiling += outcome.Kind.HasCeiling ? 1 : 0;
            onFloor += outcome.IsAtFloor ? 1 : 0;
            onCeiling += outcome.IsAtCeiling ? 1 : 0;
            if (outcome.IsFree)
            {
                errors.Add(outcome.Error);
                evidence += outcome.Evidence;
            }
        }

        double trust = evidence / (evidence + PriorCount);
        double[] quantiles = errors.Count < 2 ? Errors
            : [.. Errors.Select((wider, k) => double.Lerp(wider, Quantile(errors, ScoreOf(k)), trust))];
        return new OutcomeTable(onFloor / withFloor, onCeiling / withCeiling, quantiles);
    }

    /// <summary>
    /// The table of all outcomes. It stays Gaussian unless their errors show otherwise by more than Akaike's penalty, since the
    /// quantiles of a sample are noisier than those of the right law.
    /// </summary>
    public static OutcomeTable Of(Outcome[] outcomes)
    {
        double[] counts = new double[Checked.Length - 1];
        foreach (var outcome in outcomes.Where(outcome => outcome.IsFree))
        {
            double chance = NormalScore.Chance(outcome.Error);
            counts[Array.FindIndex(Checked, 1, end => chance <= end) - 1] += outcome.Evidence;
        }

        double total = counts.Sum();
        double Expected(int k) => total * (Checked[k + 1] - Checked[k]);
        double gain = counts.Select((count, k) => count > 0 ? count * Math.Log(count / Expected(k)) : 0).Sum();
        var table = Gaussian.Narrowed(outcomes);
        return gain > counts.Length - 1 ? table : table with { Errors = Gaussian.Errors };
    }

    /// <summary>The error at a normal score. Beyond the table it goes on in a straight line.</summary>
    public double ErrorAt(double score)
    {
        double place = (score + Reach) / Step;
        int k = Math.Clamp((int)place, 0, Knots - 2);
        return Errors[k] + ((place - k) * Math.Max(Errors[k + 1] - Errors[k], 0));
    }

    private static double ScoreOf(int knot) => (knot * Step) - Reach;

    /// <summary>
    /// A new value lies below the i-th of n with the chance i / (n + 1). Past the extremes, a tail keeps the slope that it has
    /// between the median and the extreme.
    /// </summary>
    private static double Quantile(List<double> sorted, double score)
    {
        int count = sorted.Count;
        double place = (NormalScore.Chance(score) * (count + 1)) - 1;
        if (place >= 0 && place < count - 1)
        {
            return sorted[(int)place] + ((place - (int)place) * (sorted[(int)place + 1] - sorted[(int)place]));
        }

        double median = Quantile(sorted, 0), extreme = score < 0 ? sorted[0] : sorted[^1];
        return median + ((extreme - median) * Math.Abs(score) / NormalScore.Of(count / (count + 1.0)));
    }
}
