namespace BayesTucker.IO.Text;

/// <summary>Sees a first row of numbers that may be a heading, such as sensor ids or wavelengths, and not measurements.</summary>
internal static class NumericHeading
{
    /// <summary>The rows that it takes to know a column's range, and the steps that it takes to know an even spacing.</summary>
    private const int FewestRows = 3, FewestSteps = 3;

    /// <summary>The share of the columns in which a heading must lie far from the values. A corner never does.</summary>
    private const double MostColumns = 0.75;

    /// <summary>A decay from one row to the next seldom leaves the first this many ranges from all the others.</summary>
    private const double Far = 10;

    /// <summary>Refuses a table whose first row could be either.</summary>
    public static void RefuseDoubt(Table table)
    {
        if (!table.HasHeading && !table.StartsWithTime && IsLikely(table.Sample, table.Columns))
        {
            throw table.Sample[0].Error(
                $"these numbers look like a heading, since they are unlike those below. Say which with {OptionNames.Header}: " +
                "yes or no.");
        }
    }

    /// <summary>Whether the first of some rows is unlike the others.</summary>
    public static bool IsLikely(Row[] rows, Column[] columns)
    {
        string[] Cells(Row row) => [.. columns.Skip(1).Select(column => row[column.Position])];
        string[] first = Cells(rows[0]);
        double[] steps = TableHead.Steps(first);
        if (rows.Length <= FewestRows || first.Length < 2 || !first.All(Numbers.IsNumber)
            || first.Distinct().Count() < first.Length)
        {
            return false;
        }

        bool areCodes = first.All(cell => cell.All(char.IsAsciiDigit));
        bool isAxis = steps.Length >= FewestSteps && TableHead.IsEven(steps)
            && !rows.Skip(1).Take(FewestRows).Any(row => TableHead.IsEven(TableHead.Steps(Cells(row))));
        Column[] varying =
            [.. columns.Skip(1).Where(column => rows.Skip(1).DistinctBy(row => row[column.Position]).Skip(1).Any())];
        return isAxis
            || ((areCodes || TableHead.IsOrdered(steps))
                && varying.Count(StandsApart) >= MostColumns * Math.Max(varying.Length, 1));

        // Further from the others than their whole range, and whole above fractions or else far beyond them.
        bool StandsApart(Column column)
        {
            double top = Numbers.Parse(rows[0][column.Position])!.Value;
            double[] rest = [.. rows.Skip(1).Select(row => Numbers.Parse(row[column.Position])).OfType<double>()];
            return rest.Length >= FewestRows && rest.Max() - rest.Min() is > 0 and double range
                && Math.Max(top - rest.Max(), rest.Min() - top) > range * (areCodes && !rest.All(double.IsInteger) ? 1 : Far);
        }
    }
}
