using MathNet.Numerics.Statistics;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>A method's outcomes over the repeats of one case, and their summaries as table cells.</summary>
internal sealed record Series(Method Method, List<Outcome> Outcomes)
{
    private IEnumerable<double> Errors => Outcomes.Select(outcome => outcome.Error);

    public string MeanError => Errors.Mean() < 0.01 ? $"{Errors.Mean():F5}" : $"{Errors.Mean():F4}";

    public string ErrorWithSpread => Outcomes.Count > 1 ? $"{MeanError} ± {Errors.StandardDeviation():F4}" : MeanError;

    public string MedianTime => $"{Outcomes.Select(outcome => outcome.Seconds).Median():G2} s";

    public string ErrorRange => $"{Errors.Min():F4} to {Errors.Max():F4}";

    public string WorstNoiseError => $"{Outcomes.Max(outcome => outcome.NoiseError):F2}";

    /// <summary>Each mode's lower median.</summary>
    public string MedianRank => PerMode(ranks => $"{ranks.Order().ElementAt((Outcomes.Count - 1) / 2)}");

    public string RankSpread => Outcomes.Count > 1 ? PerMode(ranks => $"{ranks.StandardDeviation():0.#}") : "";

    public string ExactRanks(int[] truth) => $"{Outcomes.Count(outcome => outcome.Rank?.SequenceEqual(truth) == true)}";

    private string PerMode(Func<IEnumerable<double>, string> summary) => Outcomes[0].Rank is { } first
        ? $"({string.Join(", ", first.Select((_, n) => summary(Outcomes.Select(outcome => (double)outcome.Rank![n]))))})"
        : "";
}
