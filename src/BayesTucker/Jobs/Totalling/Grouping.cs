using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>Says which total each entry of a tensor belongs to.</summary>
/// <example>
/// Weekly totals of a table of 364 days and 3 gauges:
/// <code>
/// var weeks = new Grouping([364, 3], [52, 3], index => [index[0] / 7, index[1]]);
/// </code>
/// </example>
public sealed class Grouping
{
    private readonly int[] _from, _to;
    private readonly Func<int[], int[]?> _totalOf;

    /// <summary>Groups entries by any rule.</summary>
    /// <param name="dataShape">The shape of the data.</param>
    /// <param name="shape">The shape of the totals.</param>
    /// <param name="totalOf">
    /// Gives the index of an entry's total, or null for an entry that belongs to none. Its argument is lent for the call only.
    /// </param>
    public Grouping(IReadOnlyList<int> dataShape, IReadOnlyList<int> shape, Func<int[], int[]?> totalOf)
    {
        ArgumentNullException.ThrowIfNull(dataShape);
        ArgumentNullException.ThrowIfNull(shape);
        ArgumentNullException.ThrowIfNull(totalOf);
        (_from, _to, _totalOf) = (Shapes.Validate([.. dataShape]), Shapes.Validate([.. shape]), totalOf);
    }

    /// <summary>The shape of the data.</summary>
    public IReadOnlyList<int> DataShape => Array.AsReadOnly(_from);

    /// <summary>The shape of the totals.</summary>
    public IReadOnlyList<int> Shape => Array.AsReadOnly(_to);

    /// <summary>Sums over whole modes, each of which has the size 1 in the result.</summary>
    /// <param name="dataShape">The shape of the data.</param>
    /// <param name="modes">The modes, counted from 0.</param>
    public static Grouping Over(IReadOnlyList<int> dataShape, params IReadOnlyList<int> modes)
    {
        ArgumentNullException.ThrowIfNull(dataShape);
        ArgumentNullException.ThrowIfNull(modes);
        int[] summed = [.. modes];
        Array.ForEach(summed, mode => Shapes.CheckMode(mode, dataShape.Count));
        return new(dataShape, With(dataShape, 1), index => With(index, 0));

        int[] With(IReadOnlyList<int> numbers, int value) => [.. numbers.Select((own, n) => summed.Contains(n) ? value : own)];
    }

    /// <summary>For each entry, the row-major place of its total, or −1.</summary>
    internal int[] Owners()
    {
        int[] owners = new int[Shapes.Length(_from)], index = new int[_from.Length], lent = new int[_from.Length];
        for (int cell = 0; cell < owners.Length; cell++, Shapes.Advance(index, _from))
        {
            index.CopyTo(lent, 0);
            int[]? total = _totalOf(lent);
            Shapes.CheckIndex(total ?? new int[_to.Length], _to);
            owners[cell] = total is null ? -1 : Shapes.Position(total, _to);
        }

        return owners;
    }
}
