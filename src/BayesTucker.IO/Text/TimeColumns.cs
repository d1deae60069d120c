using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>
/// The columns that together give each row's time: a timestamp, seconds since 1970, a date with a time or an hour, or a year,
/// a month and a day.
/// </summary>
internal sealed partial record TimeColumns(Column[] Columns, TimeColumns.Form Kind)
{
    /// <summary>From 1973 to 2286, in seconds since 1970. Milliseconds lie a thousand times as high.</summary>
    private const double EarliestEpoch = 1e8, LatestEpoch = 1e10;

    /// <summary>Without a heading to say so, only counts from 2001 to 2065 are taken for seconds.</summary>
    private const double EarliestUnnamed = 1e9, LatestUnnamed = 3e9;

    /// <summary>The first rows, which show what a column holds.</summary>
    private const int Trial = 20;

    private static readonly (string[] Headings, string Format)[] Parts =
    [
        (["YEAR", "YR", "YYYY", "YY"], "yyyy"), (["MONTH", "MON", "MO", "MM"], "%M"), (["DAY", "DY", "DD"], "%d"),
        (["HOUR", "HR", "HH"], "%H"), (["MINUTE", "MIN", "MN"], "%m"), (["SECOND", "SEC", "SS"], "%s"),
    ];

    internal enum Form
    {
        Stamp,
        Epoch,
        DateAndClock,
        DateAndHour,
        Parts,
    }

    /// <summary>Finds them among some columns of a table, or gives null.</summary>
    public static TimeColumns? Find(Table table, IReadOnlyList<Column> among)
    {
        Column? Called(string[] headings) =>
            among.FirstOrDefault(column => column.IsWhole && headings.Contains(column.Heading.TrimStart('#').ToUpperInvariant()));
        Column? Holding(Func<string, bool> kind) => among.FirstOrDefault(column => !column.IsNumeric
            && 2 * table.Sample.Take(Trial).Count(row => kind(row[column.Position])) > Math.Min(Trial, table.Sample.Length));

        if (Holding(Dates.IsDate) is { } date)
        {
            bool isBare = table.Sample.All(row => Clocks.Start(row[date.Position]) == row[date.Position].Length);
            return isBare && Holding(Clocks.IsClock) is { } clock ? new([date, clock], Form.DateAndClock)
                : isBare && Called(Parts[3].Headings) is { } hour ? new([date, hour], Form.DateAndHour)
                : new([date], Form.Stamp);
        }

        return Parts.Select(part => Called(part.Headings)).TakeWhile(column => column is not null)
            .ToArray() is { Length: > 2 } parts
            ? new(parts!, Form.Parts)
            : among.FirstOrDefault(column => IsEpoch(table, column)) is { } epoch ? new([epoch], Form.Epoch)
            : null;
    }

    /// <summary>Reads the times.</summary>
    /// <param name="cells">The cells of each of the <see cref="Columns"/>.</param>
    /// <param name="lines">The line of each row.</param>
    /// <param name="order">The order of the numbers in a date, if the user gave it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public RowTimes Read(LabelColumn[] cells, int[] lines, DateOrder? order, CancellationToken cancellation)
    {
        var joined = cells[1..].Aggregate(cells[0], (all, next) => all.Join(" ", next, lines, cancellation));
        string[] formats;
        Moments moments;
        if (Kind is Form.Epoch or Form.Parts)
        {
            bool inMilliseconds = Numbers.Parse(joined.Spellings[0].Text) > LatestEpoch;
            formats = Kind == Form.Parts ? [.. Parts[..Columns.Length].Select(part => part.Format)]
                : [inMilliseconds ? TimeLayout.Milliseconds : TimeLayout.Seconds];
            moments = new(LabelOrder.Each(joined.Spellings, cell => Compose(cell, inMilliseconds), cancellation), "");
        }
        else
        {
            var stamps = Kind == Form.DateAndHour ? joined.Select(text => text + ":00") : joined;
            moments = Dates.Read(stamps.Spellings, order, cancellation)
                ?? throw (stamps.Spellings.Find(cell => !Dates.IsDate(cell.Text)) ?? stamps.Spellings[0]).Error(
                    "is not a time like the others in its column. Correct it, or remove the row.");
            formats = Kind == Form.Stamp ? [moments.Day + moments.Clock]
                : [moments.Day, Kind == Form.DateAndHour ? Parts[3].Format : moments.Clock.TrimStart()];
        }

        return new RowTimes(
            moments, joined, [.. Columns.Zip(formats, (column, format) => new TimeField(column.Heading, format))]);
    }

    private static bool IsEpoch(Table table, Column column)
    {
        bool isNamed = TimeWord().IsMatch(column.Heading);
        double[] counts = [.. table.Sample.Select(row => Numbers.Parse(row[column.Position]) ?? double.NaN)];
        var (earliest, latest) = isNamed ? (EarliestEpoch, LatestEpoch) : (EarliestUnnamed, LatestUnnamed);
        return Array.TrueForAll(
            counts, count => (count > LatestEpoch ? count / 1000 : count) is var s && s > earliest && s < latest)
            && (isNamed
                || (column == table.Columns[0] && counts.Length > 2 && counts.Zip(counts.Skip(1)).All(p => p.First < p.Second)));
    }

    private DateTime Compose(Spelling cell, bool inMilliseconds)
    {
        try
        {
            if (Kind == Form.Epoch)
            {
                double count = Numbers.Parse(cell.Text) ?? throw new FormatException();
                return DateTime.UnixEpoch.AddMilliseconds(Math.Round(inMilliseconds ? count : 1000 * count));
            }

            int[] n = [.. cell.Text.Split(' ').Select(Numbers.Index), 0, 0, 0];
            return n[3..].All(part => part is >= 0 and < 60) && n[3] <= 24
                ? new DateTime(CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(n[0]), n[1], n[2])
                    + new TimeSpan(n[3], n[4], n[5])
                : throw new FormatException();
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw cell.Error("is not a time like the others in its column. Correct it, or remove the row.");
        }
    }

    [GeneratedRegex("time|epoch|unix|date|^ts?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeWord();
}

/// <summary>The time of each row of a table.</summary>
/// <param name="Moments">The moment of each spelling.</param>
/// <param name="Cells">Which spelling each row has.</param>
/// <param name="Fields">How the columns spell a time.</param>
internal sealed record RowTimes(Moments Moments, LabelColumn Cells, TimeField[] Fields);
