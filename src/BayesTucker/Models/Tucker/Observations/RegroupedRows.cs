using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// The layout for the rows of the mode along which a team's entries were cut. That cut splits the mode's fibres between members,
/// and a residual's Gram matrix needs them whole. So this one layout is cut along another mode, in place of the member's own.
/// </summary>
internal sealed class RegroupedRows
{
    /// <summary>From this many entries the exchange leaves tens of megabytes behind, which repays a collection.</summary>
    private const int WorthCollecting = 1 << 19;

    private readonly EntryRedistribution? _redistribution;

    /// <param name="entries">This member's share.</param>
    /// <param name="mode">The mode along which that was cut.</param>
    /// <param name="scale">What to divide the values by.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="team">Who holds the other entries.</param>
    public RegroupedRows(SparseTensor entries, int mode, double scale, bool isWeighted, Team team)
    {
        (Rows, _redistribution) = Partition(entries, mode, scale, isWeighted, team);
        if (entries.Count > WorthCollecting)
        {
            // The exchange's buffers are several times what is kept. The other layouts can reuse their memory.
            GC.Collect();
        }
    }

    public RowLayout Rows { get; }

    /// <summary>Takes the weights of this member's share. Every member must call it.</summary>
    public void SetWeights(double[] weights) => Rows.SetWeights(_redistribution!.Send(weights));

    private static (RowLayout Rows, EntryRedistribution? Redistribution) Partition(
        SparseTensor entries, int mode, double scale, bool isWeighted, Team team)
    {
        int[] modes = FibreTree.EndingIn(mode, entries.Sizes);
        var redistribution = EntryRedistribution.ByEntries(entries, modes[0], team);
        var share = redistribution.SendUnsorted(entries);
        int[] order = CoordinateSort.Sort(share.IndexStorage, share.Sizes, modes.AsSpan(..^1));
        var rows = new RowLayout(share, new FibreTree(share, modes, order), order, scale, isWeighted);
        return (rows, isWeighted ? redistribution : null);
    }
}
