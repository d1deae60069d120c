using System.Diagnostics;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>A competitor in the tables.</summary>
/// <param name="Key">The name by which the command line chooses it.</param>
/// <param name="Label">Its name in a table.</param>
/// <param name="Run">Fits a trial and scores the fit.</param>
internal sealed record Method(string Key, string Label, Func<Trial, Outcome> Run)
{
    public static Method Student { get; } =
        new("student", "Student-t", trial => trial.Score(trial.Model(SparsityPrior.StudentT)));

    public static Method Laplace { get; } =
        new("laplace", "Laplace", trial => trial.Score(trial.Model(SparsityPrior.Laplace)));

    public static Method Ard { get; } = Tuned(
        "ard", "ARD-Tucker", [-8, -5, -2, 0, 2, 5, 10, 20, 30],
        (trial, snr) => ArdTucker.Fit(trial.Data, TooHigh(trial), snr, trial.Threads));

    public static Method Weighted { get; } =
        new("wtucker", "WTucker", trial => trial.Score(WTucker.Complete(trial.Data, TooHigh(trial), trial.Threads)));

    public static Method Incomplete { get; } = Tuned(
        "ihooi", "iHOOI", [1e-3, 1e-5],
        (trial, shrinkage) => Ihooi.Complete(trial.Data, TooHigh(trial), shrinkage, trial.Threads));

    public static int[] KnownRank(Trial trial) => trial.KnownRank;

    public static int[] InferredRank(Trial trial) => [.. trial.Model(SparsityPrior.StudentT).Rank];

    public static Method Hosvd(string label, Func<Trial, int[]> rank) =>
        new("hosvd", label, trial => trial.Score(ClassicTucker.Hosvd(trial.Data, rank(trial), trial.Threads).Reconstruct()));

    public static Method Hooi(string label, Func<Trial, int[]> rank) =>
        new("hooi", label, trial =>
            trial.Score(ClassicTucker.Hooi(trial.Data, rank(trial), threads: trial.Threads).Reconstruct()));

    public static Method Imputing(string label, Func<Trial, int[]> rank) =>
        new("imputing", label, trial => trial.Score(ImputingHooi.Complete(trial.Data, rank(trial), trial.Threads)));

    public static Method NuclearNorm(string label, double weightPower) =>
        new("halrtc", label, trial => trial.Score(Halrtc.Complete(trial.Data, weightPower, trial.Threads)));

    /// <summary>Fits a trial, and times that unless the method has done so.</summary>
    public Outcome Time(Trial trial) => Timed(() => Run(trial));

    /// <summary>The known rank and a fifth, and at least 2 more.</summary>
    private static int[] TooHigh(Trial trial) =>
        [.. trial.KnownRank.Zip(trial.Data.Shape, (r, size) => Math.Min(r + Math.Max(r / 5, 2), size))];

    /// <summary>A rival whose setting is chosen by its error against the truth. Only the best run's time counts.</summary>
    private static Method Tuned(string key, string label, double[] settings, Func<Trial, double, (DenseTensor, int[])> fit) =>
        new(key, label, trial => settings.Select(setting => Timed(() =>
        {
            var (estimate, rank) = fit(trial, setting);
            return trial.Score(estimate) with { Rank = rank };
        })).MinBy(outcome => double.IsNaN(outcome.Error) ? double.MaxValue : outcome.Error)!);

    private static Outcome Timed(Func<Outcome> run)
    {
        long start = Stopwatch.GetTimestamp();
        var outcome = run();
        return outcome with { Seconds = outcome.Seconds ?? Stopwatch.GetElapsedTime(start).TotalSeconds };
    }
}
