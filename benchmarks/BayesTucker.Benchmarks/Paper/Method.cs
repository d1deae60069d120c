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
}
