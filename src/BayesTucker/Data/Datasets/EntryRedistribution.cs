using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>A way to pass a team's entries around so that each slice of one mode ends up whole with one member.</summary>
internal sealed class EntryRedistribution
{
    private readonly Team _team;
    private readonly int[] _order, _counts;

    private EntryRedistribution(int[] slices, int[] owners, Team team)
    {
        int[] destinations = CoordinateSort.Reorder(owners, slices);
        (_team, _order, _counts) = (team, CoordinateSort.Sort([destinations], [team.Size], [0]), new int[team.Size]);
        foreach (int member in destinations)
        {
            _counts[member]++;
        }
    }

    /// <summary>The slices that a member takes when a mode is cut into nearly equal runs. There may be none.</summary>
    public static (int First, int Count) EvenRange(int size, int member, int members)
    {
        int Start(int m) => (int)((((long)m * size) + members - 1) / members);
        return (Start(member), Start(member + 1) - Start(member));
    }

    /// <summary>Gives each member its <see cref="EvenRange"/> of a mode.</summary>
    public static EntryRedistribution BySlices(SparseTensor entries, int mode, Team team)
    {
        int size = entries.Sizes[mode];
        int[] owners = [.. Enumerable.Range(0, size).Select(i => (int)((long)i * team.Size / size))];
        return new EntryRedistribution(entries.IndexStorage[mode], owners, team);
    }

    /// <summary>Gives each member a run of a mode's slices, with about the same number of entries in each.</summary>
    public static EntryRedistribution ByEntries(SparseTensor entries, int mode, Team team)
    {
        double[] counts = new double[entries.Sizes[mode]];
        foreach (int slice in entries.IndexStorage[mode])
        {
            counts[slice]++;
        }

        team.Sum(counts);
        int[] owners = new int[counts.Length];
        double total = counts.Sum() + 1, before = 0;
        for (int i = 0; i < counts.Length; before += counts[i++])
        {
            owners[i] = (int)((before + (counts[i] / 2)) / total * team.Size);
        }

        return new EntryRedistribution(entries.IndexStorage[mode], owners, team);
    }

    /// <summary>Sends one item for each entry, and returns those of the entries that arrive.</summary>
    public T[] Send<T>(T[] items)
        where T : unmanaged => _team.Exchange(CoordinateSort.Reorder(items, _order), _counts);

    /// <summary>The entries in the order of their arrival, which need not be row-major.</summary>
    public SparseTensor SendUnsorted(SparseTensor entries) =>
        new(entries.Sizes, Array.ConvertAll(entries.IndexStorage, Send), Send(entries.Storage));

    /// <summary>The entries that arrive in row-major order, with their weights if there are any.</summary>
    public (SparseTensor Entries, double[]? Weights) SendSorted(SparseTensor entries, double[]? weights = null) =>
        Sorted(SendUnsorted(entries), weights is null ? null : Send(weights));

    /// <summary>Puts entries and their weights in row-major order, and refuses an index that comes twice.</summary>
    public static (SparseTensor Entries, double[]? Weights) Sorted(SparseTensor entries, double[]? weights)
    {
        if (CoordinateSort.IsSorted(entries.IndexStorage))
        {
            return (entries, weights);
        }

        int[] order = CoordinateSort.Sort(entries.IndexStorage, entries.Sizes, [.. Enumerable.Range(0, entries.Order)]);
        var sorted = entries.Select(order);
        for (int e = 1; e < sorted.Count; e++)
        {
            if (CoordinateSort.Compare(sorted.IndexStorage, e - 1, sorted.IndexStorage, e) == 0)
            {
                throw new ArgumentException($"Two shares hold the entry at {Shapes.Place(sorted.IndexOf(e))}. Give it to one.");
            }
        }

        return (sorted, weights is null ? null : CoordinateSort.Reorder(weights, order));
    }
}
