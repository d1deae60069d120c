using System.Collections.ObjectModel;

namespace BayesTucker;

/// <summary>A shape, a rank or an index as the public API hands it out: read-only, and printed as (3, 4, 5).</summary>
internal sealed class IndexList(int[] numbers) : ReadOnlyCollection<int>(numbers)
{
    /// <summary>A copy of a caller's list, or null for none.</summary>
    public static IndexList? CopyOf(IEnumerable<int>? numbers) => numbers is null ? null : new([.. numbers]);

    public override string ToString() => $"({string.Join(", ", this)})";
}
