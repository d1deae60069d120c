namespace BayesTucker.Benchmarks.Paper;

/// <summary>The error, the rank and the noise level on the paper's synthetic tensors.</summary>
internal static class SyntheticTables
{
    private const double CompletionSnr = 30;

    private static readonly int[] Shape = [50, 50, 50];

    private static readonly Method[] Priors = [Method.Student, Method.Laplace];

    public static void Decomposition(Plan plan) => Print(
        plan,
        "Synthetic decomposition",
        "SNR",
        [.. Priors, Method.Hosvd("HOSVD", Method.KnownRank), Method.Hooi("HOOI", Method.KnownRank), Method.Ard],
        from snr in (int[])[30, 20, 10, 0, -5]
        from rank in (int[])[5, 10, 15, 20, 25]
        select new Case($"{snr} dB", [rank, rank, rank], snr, Missing: 0));

    public static void Completion(Plan plan) => Print(
        plan,
        "Synthetic completion",
        "Missing",
        [
            .. Priors, Method.Imputing("Imputing HOOI", Method.KnownRank), Method.NuclearNorm("HaLRTC", weightPower: 0),
            Method.Weighted, Method.Incomplete,
        ],
        from percent in (int[])[50, 70, 90]
        from rank in (int[])[5, 10, 15]
        select new Case($"{percent}%", [rank, rank, rank], CompletionSnr, percent / 100.0));

    private static void Print(Plan plan, string title, string condition, Method[] methods, IEnumerable<Case> cases)
    {
        Markdown.Table(
            title,
            $"Mean RRSE and median time. Repeats: {plan.Repeats}. The last two columns hold a figure for each prior.",
            [condition, "Rank", .. plan.Chosen(methods).Select(method => method.Label), "Exact ranks", "Worst noise error, dB"]);
        foreach (var one in cases)
        {
            var all = plan.Run(methods, random => one.Draw(random, plan.Threads));
            var ours = Array.FindAll(all, series => Priors.Contains(series.Method));
            Markdown.Row(
            [
                one.Label,
                $"{one.Rank[0]}",
                .. all.Select(series => $"{series.MeanError} ({series.MedianTime})"),
                string.Join(", ", ours.Select(series => series.ExactRanks(one.Rank))),
                string.Join(", ", ours.Select(series => series.WorstNoiseError)),
            ]);
        }
    }

    private sealed record Case(string Label, int[] Rank, double Snr, double Missing)
    {
        public Trial Draw(Random random, int threads)
        {
            var truth = Synthetic.LowRank(Shape, Rank, random);
            double std = truth.NoiseStd(Snr);
            var data = truth.WithNoise(std, random).WithGaps(Missing, random);
            return new Trial(data, Rank, estimate => estimate.RelativeError(truth), threads) { NoiseStd = std };
        }
    }
}
