namespace BayesTucker;

/// <summary>The part of a fit that a sweep belongs to.</summary>
public enum FitStage
{
    /// <summary>New components are settling while the noise level is held low. The bound may fall.</summary>
    Starting,

    /// <summary>A trial rank is being fitted, to be compared with the best so far.</summary>
    Searching,

    /// <summary>The chosen model is being fitted to the tolerance.</summary>
    Refining,

    /// <summary>The exact method is continuing from the separable fit. Its bound is not comparable with those before.</summary>
    Exact,

    /// <summary>
    /// An automatic fit is learning what entries share with their neighbours. There is no rank, bound or noise.
    /// </summary>
    Neighbours,

    /// <summary>
    /// A fit in blocks has finished one. The iteration counts the finished blocks, and the rank, the bound and the noise are that
    /// block's. The rank is empty if it had no model.
    /// </summary>
    Blocks,
}
