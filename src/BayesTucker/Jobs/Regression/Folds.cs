namespace BayesTucker.Regression;

/// <summary>
/// Cuts the standards into parts for cross-validation, each of which spans the known values. Nothing is random.
/// </summary>
internal static class Folds
{
    // Leaving out a fifth of a few standards would overstate the errors, and a fit of a few costs little.
    private const int FewStandards = 20, ForFew = 10, ForMany = 5;

    /// <summary>For each standard, the first one of its group of replicates.</summary>
    public static int[] Units(KnownValues known, int count) =>
        [.. Enumerable.Range(0, count).Select(i => known.Groups?[i] is { } group ? Array.IndexOf(known.Groups, group) : i)];

    /// <summary>The standards of each fold.</summary>
    public static int[][] Of(KnownValues known, int count, int? wanted)
    {
        int[] units = Units(known, count);
        var groups = Enumerable.Range(0, count).GroupBy(i => units[i]).ToList();
        int folds = Math.Min(wanted ?? (groups.Count <= FewStandards ? ForFew : ForMany), groups.Count);

        // Each target's groups are dealt out in the order of their values, and the target that is known least often goes first.
        Dictionary<int, int> foldOf = [];
        foreach (int[] ordered in Orders(known).OrderBy(standards => standards.Length))
        {
            int[] own = [.. ordered.Select(i => units[i]).Distinct()], sizes = new int[folds];
            Array.ForEach([.. own.Where(foldOf.ContainsKey)], unit => sizes[foldOf[unit]]++);
            foreach (int unit in own.Where(unit => !foldOf.ContainsKey(unit)))
            {
                int next = foldOf.Count;
                foldOf[unit] = Enumerable.Range(next, folds).MinBy(fold => sizes[fold % folds]) % folds;
                sizes[foldOf[unit]]++;
            }
        }

        return [.. Enumerable.Range(0, count).GroupBy(i => foldOf[units[i]]).Select(fold => fold.ToArray())];
    }

    /// <summary>For each target, the standards in which it is known, sorted by it.</summary>
    private static IEnumerable<int[]> Orders(KnownValues known) =>
    [
        .. known.Classes.Select(one => one.Labels.Index().Where(label => label.Item is not null)
            .OrderBy(label => label.Item, StringComparer.Ordinal).Select(label => label.Index).ToArray()),
        .. known.Quantities.Select(one => one.Values.Index().Where(value => !double.IsNaN(value.Item))
            .OrderBy(value => value.Item).Select(value => value.Index).ToArray()),
    ];
}
