using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>
/// A second share of a team's entries. The first is cut along one mode, which splits that mode's fibres between members.
/// A residual's Gram matrix needs them whole, so this one is cut along another.
/// </summary>
internal sealed class SecondPartition
{
    /// <summary>From this many entries the exchange leaves tens of megabytes behind, which repays a collection.</summary>
    private const int WorthCollecting = 1 << 19;

    private readonly EntryRedistribution? _redistribution;

    /// <param name="entries">This member's first share.</param>
    /// <param name="mode">The mode along which that was cut.</param>
    /// <param name="count">The number of observed entries in all shares.</param>
    /// <param name="isWeighted">True if <see cref="SetWeights"/> will be called.</param>
    /// <param name="team">Who holds the other entries.</param>
    public SecondPartition(SparseTensor entries, int mode, double count, bool isWeighted, Team team)
    {
        Mode = mode;
        double scale = EntryStore.RootMeanSquare(entries.Values, count, team);
        (Rows, _redistribution) = Partition(entries, mode, scale, isWeighted, team);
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
