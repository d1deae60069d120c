namespace BayesTucker.Benchmarks.Paper;

/// <summary>The paper's two chemometrics tables.</summary>
internal static class RealTables
{
    private const double Missing = 0.9, NoisySnr = 0;

    private static readonly Method[] Decomposers =
    [
        Method.Student,
        Method.Laplace,
        new("student", "Student-t, cut to the paper's rank", Cut),
        Method.Hosvd("HOSVD at the paper's rank", Method.KnownRank),
        Method.Hooi("HOOI at the paper's rank", Method.KnownRank),
        Method.Hooi("HOOI at our rank", Method.InferredRank),
        Method.Ard,
    ];

    private static readonly Method[] Completers =
    [
        Method.Student,
        Method.Laplace,
        Method.Imputing("Imputing HOOI at the paper's rank", Method.KnownRank),

        Method.NuclearNorm("HaLRTC, equal weights", weightPower: 0),
        Method.NuclearNorm("HaLRTC, weights by size", weightPower: 1),
        Method.Weighted,
        Method.Incomplete,
    ];

    public static void Decomposition(Plan plan, RealSet[] sets)
    {
        Header("Chemometrics decomposition", $"RRSE against the original data. Draws of noise: {plan.Repeats}.");
        foreach (var (name, truth, rank, noisyRank) in sets)
        {
            double std = truth.NoiseStd(NoisySnr);
            Rows(name, plan.Run(Decomposers, _ => new Trial(truth, rank, Error, plan.Threads), repeats: 1));
            Rows(
                $"{name} at {NoisySnr} dB",
                plan.Run(Decomposers, random => new Trial(truth.WithNoise(std, random), noisyRank, Error, plan.Threads)));

            double Error(DenseTensor estimate) => estimate.RelativeError(truth);
        }
    }

    public static void Completion(Plan plan, RealSet[] sets)
    {
        Header("Chemometrics completion", $"RRSE on the hidden {Missing:0%} of the entries. Masks: {plan.Repeats}.");
        foreach (var (name, truth, rank, _) in sets)
        {
            Rows(name, plan.Run(Completers, random =>
            {
                var data = truth.WithGaps(Missing, random);
                var gaps = new Gaps(data);
                return new Trial(data, rank, estimate => gaps.HiddenError(estimate, truth), plan.Threads);
            }));
        }
    }

    /// <summary>A mode whose rank is below the paper's stays as it is.</summary>
    private static Outcome Cut(Trial trial)
    {
        var model = trial.Model(SparsityPrior.StudentT);
        return trial.Score(model.Truncate([.. model.Rank.Zip(trial.KnownRank, Math.Min)]));
    }

    private static void Header(string title, string note) =>
        Markdown.Table(title, note, "Data", "Method", "RRSE", "Range", "Median rank", "Std of the rank", "Median time");

    private static void Rows(string data, Series[] all) => Array.ForEach(
        all, one => Markdown.Row(
            data, one.Method.Label, one.ErrorWithSpread, one.ErrorRange, one.MedianRank, one.RankSpread, one.MedianTime));
}
