namespace BayesTucker.Outcomes;

/// <summary>
/// Sorts held-out outcomes into groups that each have a distribution of their own. It splits only on evidence, so errors that
/// have one shape everywhere stay one large group, with well-known tails.
/// </summary>
internal sealed class OutcomeTree
{
    /// <summary>This keeps the number of a group within two bytes, which is what a cell holds for each tree.</summary>
    private const int MostDepth = 14;

    private readonly List<Node> _nodes = [];

    /// <summary>Grows the tree.</summary>
    /// <param name="choosing">The outcomes that choose the splits, in rising order of error.</param>
    /// <param name="all">Those that fill the tables, in the same order. The others among them temper a lucky split.</param>
    public OutcomeTree(Outcome[] choosing, Outcome[] all) => Grow(choosing, all, null, 0);

    public OutcomeTable this[ushort group] => _nodes[group].Table;

    public ushort GroupOf(ReadOnlySpan<double> traits)
    {
        int place = 0;
        while (_nodes[place] is { Split: { } split } node)
        {
            place = split.IsFirst(traits) ? place + 1 : node.Second;
        }

        return (ushort)place;
    }

    private void Grow(Outcome[] choosing, Outcome[] all, OutcomeTable? wider, int depth)
    {
        int place = _nodes.Count;
        var table = wider?.Narrowed(all) ?? OutcomeTable.Of(all);
        _nodes.Add(new Node(table, null, 0));
        if (depth < MostDepth && OutcomeSplit.Find(choosing) is { } split)
        {
            Grow(Side(choosing, split, true), Side(all, split, true), table, depth + 1);
            _nodes[place] = new Node(table, split, _nodes.Count);
            Grow(Side(choosing, split, false), Side(all, split, false), table, depth + 1);
        }
    }

    private static Outcome[] Side(Outcome[] outcomes, OutcomeSplit split, bool isFirst) =>
        Array.FindAll(outcomes, outcome => split.IsFirst(outcome.Traits) == isFirst);

    /// <summary>A group. If it is split, its first part follows it directly, and its second lies at <c>Second</c>.</summary>
    private sealed record Node(OutcomeTable Table, OutcomeSplit? Split, int Second);
}
