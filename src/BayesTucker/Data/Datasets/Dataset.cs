using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Is shown one observed entry. The index is lent for the call only.</summary>
internal delegate void EntryVisitor(int[] index, double value);

/// <summary>Gives an observed entry's new value, or NaN to make it a gap. The index is lent for the call only.</summary>
internal delegate double EntryMap(int[] index, double value);

/// <summary>
/// The data of a fit: every cell or a list of entries, in memory or on disk, in one process or spread over a team. Whatever lies
/// above the inference reads it through these few methods, and so works with each way of holding it.
/// </summary>
/// <param name="Shape">The whole tensor's shape.</param>
/// <param name="Team">The processes that share it.</param>
internal abstract record Dataset(int[] Shape, Team Team)
{
    public int[] Shape { get; init; } = Shapes.Multiway(Shape);

    /// <summary>Stops every pass over the entries.</summary>
    public CancellationToken Cancellation { get; init; }

    public static DenseData Of(DenseTensor data) =>
        new(new ArrayBoxes(data ?? throw new ArgumentNullException(nameof(data))), Team.Alone);

    public static ListedData Of(SparseTensor data, bool absentIsZero = false) =>
        new(data ?? throw new ArgumentNullException(nameof(data)), Team.Alone) { AbsentIsZero = absentIsZero };

    /// <summary>Shows this member's share of the observed entries. Of a list, those are the listed ones.</summary>
    public abstract void ForEach(EntryVisitor visit);

    /// <summary>The same data with other values. Every member of the team must give the same map.</summary>
    public abstract Dataset Map(EntryMap map);

    /// <summary>Every cell of this member's even run of a mode, at least.</summary>
    public abstract IBoxSource Boxes(int mode);

    /// <summary>The chosen entries of all shares, on every member.</summary>
    public SparseTensor Gather(Func<int[], bool> isChosen)
    {
        var (indices, values) = (Array.ConvertAll(Shape, _ => new List<int>()), new List<double>());
        ForEach((index, value) =>
        {
            if (isChosen(index))
            {
                values.Add(value);
                for (int n = 0; n < index.Length; n++)
                {
                    indices[n].Add(index[n]);
                }
            }
        });
        return Gather(new SparseTensor(Shape, Array.ConvertAll(indices, list => list.ToArray()), [.. values]));
    }

    /// <summary>All observed entries, on every member.</summary>
    public SparseTensor Gather() => this is DenseData { Team.Size: 1, Cells: ArrayBoxes array }
        ? SparseTensor.FromDense(new DenseTensor(array.Storage, Shape))
        : Gather(_ => true);

    /// <summary>The members' lists as one, on every member.</summary>
    public SparseTensor Gather(SparseTensor own) => EntryRedistribution.Sorted(
        new SparseTensor(Shape, Array.ConvertAll(own.IndexStorage, ToAll), ToAll(own.Storage)), null).Entries;

    /// <summary>Whether something holds on any member.</summary>
    public bool AnyOf(bool holds) => Team.Max(holds ? 1 : 0) > 0;

    private T[] ToAll<T>(T[] own)
        where T : unmanaged =>
        Team.Size == 1 ? own : [.. Enumerable.Range(0, Team.Size).SelectMany(member => Team.Broadcast(own, member))];
}
