namespace BayesTucker;

/// <summary>How a tensor is cut into blocks. By default the size and the overlap are chosen from its shape.</summary>
public sealed record BlockOptions
{
    /// <summary>The size of a block: one number for all modes, or one per mode. It is capped at each mode's size.</summary>
    public IReadOnlyList<int>? Size { get; init => field = IndexList.CopyOf(value); }

    /// <summary>
    /// The number of indices that neighbouring blocks share, up to half their size: one number for all modes, or one per mode.
    /// Without it, blocks of a given <see cref="Size"/> do not overlap, as in the paper.
    /// </summary>
    public IReadOnlyList<int>? Overlap { get; init => field = IndexList.CopyOf(value); }
}
