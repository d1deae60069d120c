using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Text;

/// <summary>What places a row along one mode, or along the two of folded time.</summary>
/// <param name="Columns">The column of labels, or those of the time.</param>
/// <param name="Modes">The modes.</param>
/// <param name="Places">Each row's index, counted through both modes.</param>
/// <param name="Length">The number of indices.</param>
/// <param name="Merged">A note, if different spellings were taken for one label.</param>
internal sealed record TableKey(Column[] Columns, ModeInfo[] Modes, int[] Places, int Length, string? Merged = null);

/// <summary>A table that has been read, and the place that each of its rows took.</summary>
/// <param name="Plan">How it was read.</param>
/// <param name="Rows">Its rows, in the file's order.</param>
/// <param name="Contents">The array.</param>
/// <param name="Keys">The keys in the order of their modes; none for a matrix, whose rows stay in order.</param>
internal sealed record TableReading(TablePlan Plan, KeyedRows Rows, Contents Contents, TableKey[] Keys)
{
    /// <summary>How many places the rows took, which is fewer than there are rows if some were merged.</summary>
    public int PlacesTaken { get; init; } = Rows.Count;

    /// <summary>Whether any row's time was changed.</summary>
    public bool MovesTimes { get; init; }

    /// <summary>A row's place in row-major order. Its values follow each other from this many rows into the array.</summary>
    public int PlaceOf(int row)
    {
        int place = Keys is [] ? row : 0;
        foreach (var key in Keys)
        {
            place = (place * key.Length) + key.Places[row];
        }

        return place;
    }
}
