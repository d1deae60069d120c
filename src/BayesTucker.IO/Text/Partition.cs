using System.Runtime.InteropServices;

namespace BayesTucker.IO.Text;

/// <summary>The rows of a table, in groups that some columns cannot tell apart.</summary>
/// <param name="Groups">The group of each row, from 0.</param>
/// <param name="Count">How many groups there are.</param>
internal sealed record Partition(int[] Groups, int Count)
{
    /// <summary>Labels tell the rows apart if they do so for this share of them. A clock change repeats a few.</summary>
    public const double Distinct = 0.9;

    /// <summary>Pairs of a group and a label are looked up in an array while it has no more than this many for a row.</summary>
    private const int Slots = 4;

    /// <summary>How many rows are not the first of their group.</summary>
    public int Repeats => Groups.Length - Count;

    public bool TellsRowsApart => Count >= Distinct * Groups.Length;

    /// <summary>The first rows of a table by some of its columns, of which there is at least one.</summary>
    public static Partition Of(IEnumerable<Column> columns) => Of(columns.Select(column => column.Labels));

    public static Partition Of(IEnumerable<LabelColumn> columns) =>
        columns.Select(column => new Partition(column.Codes, column.Spellings.Count)).Aggregate((all, next) => all.By(next));

    /// <summary>All rows as one group.</summary>
    public static Partition Whole(int rows) => new(new int[rows], 1);

    /// <summary>Rows by their values.</summary>
    public static Partition Of(IEnumerable<double> values)
    {
        Dictionary<double, int> known = [];
        int[] groups = [.. values.Select(value => known.TryAdd(value, known.Count) ? known.Count - 1 : known[value])];
        return new(groups, known.Count);
    }

    /// <summary>Each group split by another partition.</summary>
    public Partition By(Partition other)
    {
        if (other.Count == 1 || Repeats == 0 || Count == 1)
        {
            return Count == 1 ? other : this;
        }

        long pairs = (long)Count * other.Count;
        int[]? table = pairs <= Math.Min((long)Slots * Groups.Length, Array.MaxLength) ? new int[pairs] : null;
        Dictionary<(int, int), int> known = [];
        var (groups, count) = (new int[Groups.Length], 0);
        for (int r = 0; r < groups.Length; r++)
        {
            ref int number = ref table is null
                ? ref CollectionsMarshal.GetValueRefOrAddDefault(known, (Groups[r], other.Groups[r]), out _)
                : ref table[(Groups[r] * other.Count) + other.Groups[r]];
            number = number == 0 ? ++count : number;
            groups[r] = number - 1;
        }

        return new(groups, count);
    }

    /// <summary>How many rows each group has.</summary>
    public int[] Sizes()
    {
        int[] sizes = new int[Count];
        foreach (int group in Groups)
        {
            sizes[group]++;
        }

        return sizes;
    }
}
