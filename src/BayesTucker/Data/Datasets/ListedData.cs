using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Data as a list of entries, of which each member of a team has any share.</summary>
/// <param name="Share">This member's entries. One that is NaN is a gap.</param>
/// <param name="Team">The processes that share it.</param>
internal sealed record ListedData(SparseTensor Share, Team Team) : Dataset(Share.Sizes, Team)
{
    /// <summary>True if an entry that no share lists is zero, and false if it is unknown.</summary>
    public bool AbsentIsZero { get; init; }

    /// <summary>A weight for each entry of the share, if they lie beside the data and not in the options.</summary>
    public double[]? Weights { get; init; }

    /// <summary>The mode of which every slice lies whole in one share, if there is one.</summary>
    public int? CutMode { get; init; }

    /// <summary>The entries of all shares that were dropped because their weight is zero, with that weight.</summary>
    public SparseTensor? Excluded { get; init; }

    public override void ForEach(EntryVisitor visit)
    {
        Cancellation.ThrowIfCancellationRequested();
        int[] index = new int[Shape.Length];
        for (int e = 0; e < Share.Count; e++)
        {
            if (!double.IsNaN(Share.Storage[e]))
            {
                visit(Share.IndexOf(e, index), Share.Storage[e]);
            }
        }
    }

    public override Dataset Map(EntryMap map)
    {
        int[] index = new int[Shape.Length];
        double[] values =
            [.. Share.Storage.Select((value, e) => double.IsNaN(value) ? value : map(Share.IndexOf(e, index), value))];
        return this with { Share = new SparseTensor(Shape, Share.IndexStorage, values) };
    }

    public override IBoxSource Boxes(int mode) => new ListedBoxes(
        Team.Size == 1 ? Share : EntryRedistribution.BySlices(Share, mode, Team).SendSorted(Share).Entries,
        AbsentIsZero ? 0 : double.NaN);

    /// <summary>The entries of the share with the given numbers, in rising order, and their weights.</summary>
    public ListedData Where(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Share.Count).Where(isKept)];
        return kept.Length == Share.Count
            ? this
            : this with { Share = Share.Select(kept), Weights = Weights is null ? null : CoordinateSort.Reorder(Weights, kept) };
    }

    /// <summary>The same data with a value for every cell.</summary>
    public DenseData ToDense() => new(Boxes(0), Team)
    {
        OwnSlices = Team.Size == 1 ? null : EntryRedistribution.EvenRange(Shape[0], Team.Member, Team.Size),
        Cancellation = Cancellation,
    };
}
