using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// A second share of a team's entries. The first is cut along one mode, which splits that mode's fibres between members.
/// A residual's Gram matrix needs them whole, so this one is cut along another.
/// </summary>
internal sealed class Crosscut
{
    private const int WorthCollecting = 1 << 19;

    private readonly Deal? _deal;

    /// <param name="entries">This member's first share.</param>
    /// <param name="mode">The mode along which that was cut.</param>
    /// <param name="count">The number of observed entries in all shares.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="team">Who holds the other entries.</param>
    public Crosscut(SparseTensor entries, int mode, double count, bool isWeighted, Team team)
    {
        Mode = mode;
        (Rows, _deal) = Lay(entries, mode, EntryStore.RootMeanSquare(entries.Values, count, team), isWeighted, team);
        if (entries.Count > WorthCollecting)
        {
            // The exchange's buffers are several times what is kept. The first share's layouts can reuse their memory.
            GC.Collect();
        }
    }

    /// <summary>The mode whose fibres are whole here.</summary>
    public int Mode { get; }

    public RowLayout Rows { get; }

    /// <summary>Takes the weights of the first share. Every member must call it.</summary>
    public void SetWeights(double[] weights) => Rows.SetWeights(_deal!.Carry(weights));

    private static (RowLayout Rows, Deal? Deal) Lay(SparseTensor entries, int mode, double scale, bool isWeighted, Team team)
    {
        int[] modes = FibreTree.EndingIn(mode, entries.Sizes);
        var deal = Deal.ByEntries(entries, modes[0], team);
        var share = deal.CarryUnsorted(entries);
        int[] order = CoordinateSort.Sort(share.IndexStorage, share.Sizes, modes.AsSpan(..^1));
        return (new RowLayout(share, new FibreTree(share, modes, order), order, scale, isWeighted), isWeighted ? deal : null);
    }
}
