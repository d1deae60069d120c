using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>Refuses keys that nobody named and that would make a tensor far larger than its table.</summary>
internal static class Emptiness
{
    /// <summary>
    /// The most places for each row, where every place is held in memory or a key looks measured. With one row in fifty there
    /// is little to fill from.
    /// </summary>
    private const double Sparse = 50;

    /// <summary>The same where a key is numbers that the rows do not need, and so may be counts or coarse readings.</summary>
    private const double VerySparse = 1000;

    /// <summary>So many modes, with so many places for each row, are no list that anybody meant, whatever its keys.</summary>
    private const double ManyModes = 6, Void = 1e9;

    /// <param name="plan">The plan.</param>
    /// <param name="keys">The keys.</param>
    /// <param name="rows">How many places the rows took.</param>
    /// <param name="options">What the user named.</param>
    public static void Refuse(TablePlan plan, TableKey[] keys, int rows, ReadOptions options)
    {
        // A step that has no row is no fault of a key.
        int[] lengths = Array.ConvertAll(keys, key => IsTime(key) && options.IsOnGrid ? Taken(key) : key.Length);
        double places = Limits.Cells(lengths.Select(length => (long)length)), perRow = places / rows;
        if (options.Columns is not null || perRow <= Sparse)
        {
            return;
        }

        TableKey[] blamed = plan.IsWide || options.IsOnGrid || (keys.Length >= ManyModes && perRow > Void)
            ? Array.FindAll(keys, key => !IsTime(key) && key.Length > 1)
            : Array.FindAll(keys, key => key.Columns is [{ IsNumeric: true } column] && !IsTime(key) && IsSuspect(column));
        if (blamed.Length > 0)
        {
            var culprits = blamed.Select(key => Invariant($"{key.Columns[0]} with {key.Length:N0} labels"));
            throw new TensorFormatException(
                $"As modes, {string.Join(", ", culprits)} would make a tensor that is nearly empty: " +
                Invariant($"{rows:N0} rows in {places:N0} places. Name the columns of values with {OptionNames.ValueColumn}, ") +
                $"and those of labels with {OptionNames.Columns}." +
                (plan.Time is null || options.IsOnGrid ? "" : $" If the times differ only by jitter, give {OptionNames.Step}."));
        }

        bool IsTime(TableKey key) => key.Columns == plan.Time?.Columns;

        bool IsSuspect(Column column) => !plan.Values[0].IsNamedValue && options is { Layout: null, ValueColumn: null }
            && !Headings.IsIdentifier(column.Heading) && !Headings.IsThing(column.Heading) && !TimeColumns.IsTimeLike(column)
            && (column.IsMeasured || (perRow > VerySparse && column.Heading.Length > 1 && plan.Keys.Length > 2
                && Partition.Of(plan.Keys.Except([column])).Repeats == 0));
    }

    private static int Taken(TableKey key) => new Partition(key.Places, key.Length).Sizes().Count(size => size > 0);
}
