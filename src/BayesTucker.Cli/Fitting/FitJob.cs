using BayesTucker.IO;

namespace BayesTucker.Cli.Fitting;

/// <summary>What a fit is for. The two differ in an entry that a sparse file does not list.</summary>
internal enum Goal
{
    /// <summary>An absent entry is zero.</summary>
    Decompose,

    /// <summary>An absent entry is unknown.</summary>
    Complete,
}

/// <summary>Everything that a fit needs.</summary>
internal sealed record FitJob(Goal Goal, TensorData Data, TuckerOptions Options, CancellationToken Cancellation)
{
    public IProgress<FitProgress>? Progress { get; init; }

    /// <summary>The data with NaN for each entry that is missing, unlisted or of weight zero.</summary>
    public DenseTensor Observed() =>
        (Options.Weights ?? Options.SparseWeights?.ToDense(absent: 1)) is { } weights
            ? Data.ToDense().WithMask(weights)
            : Data.ToDense();

    /// <summary>Fits one model to all of the data.</summary>
    public TuckerModel FitModel() => (Goal, Data.Dense) switch
    {
        (Goal.Decompose, { } dense) => Tucker.Decompose(dense, Options, Progress, Cancellation),
        (Goal.Decompose, null) => Tucker.Decompose(Data.Sparse!, Options, Progress, Cancellation),
        (_, { } dense) => Tucker.Complete(dense, Options, Progress, Cancellation),
        (_, null) => Tucker.Complete(Data.Sparse!, Options, Progress, Cancellation),
    };
}
