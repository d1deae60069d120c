namespace BayesTucker.Benchmarks.Paper;

/// <summary>One damaged tensor, which every method gets.</summary>
/// <param name="data">What the methods see.</param>
/// <param name="knownRank">The true rank of synthetic data, or the paper's rank for a real set.</param>
/// <param name="error">Scores an estimate of the whole tensor.</param>
/// <param name="threads">The number of threads for each method.</param>
internal sealed class Trial(DenseTensor data, int[] knownRank, Func<DenseTensor, double> error, int threads)
{
    private readonly Dictionary<SparsityPrior, TuckerModel> _models = [];

    public DenseTensor Data => data;

    public int[] KnownRank => knownRank;

    public int Threads => threads;

    /// <summary>The level of the noise that was added, if any.</summary>
    public double? NoiseStd { get; init; }

    /// <summary>The library's fit with default options, made once.</summary>
    public TuckerModel Model(SparsityPrior prior) =>
        _models.GetValueOrDefault(prior) ?? (_models[prior] = Tucker.Complete(data, new() { Prior = prior, Threads = threads }));

    public Outcome Score(DenseTensor estimate) => new(error(estimate));

    public Outcome Score(TuckerModel model) => new(
        error(model.Reconstruct()),
        [.. model.Rank],
        NoiseStd is { } std ? Math.Abs(20 * Math.Log10(model.NoiseStd / std)) : null);
}

/// <summary>
/// A method's RRSE and time on one trial, and, if it infers them, its rank and its noise level's error in decibels.
/// </summary>
internal sealed record Outcome(double Error, int[]? Rank = null, double? NoiseError = null, double? Seconds = null);
