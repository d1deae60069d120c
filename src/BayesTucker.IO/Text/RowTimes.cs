using System.Globalization;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>The time of each row of a table.</summary>
/// <param name="Moments">The moment of each spelling.</param>
/// <param name="Cells">Which spelling each row has.</param>
/// <param name="Fields">How the columns spell a time.</param>
internal sealed record RowTimes(Moments Moments, LabelColumn Cells, TimeField[] Fields)
{
    /// <summary>Each row's time in ticks.</summary>
    public long[] Ticks() => Array.ConvertAll(Cells.Codes, code => Moments.Times[code].Ticks);

    /// <summary>Reads the times.</summary>
    /// <param name="time">The columns.</param>
    /// <param name="cells">The cells of each.</param>
    /// <param name="lines">The line of each row.</param>
    /// <param name="order">The order of the numbers in a date, if the user gave it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static RowTimes Read(
        TimeColumns time, LabelColumn[] cells, int[] lines, DateOrder? order, CancellationToken cancellation)
    {
        var joined = cells[1..].Aggregate(cells[0], (all, next) => all.Join(" ", next, lines, cancellation));
        bool isOneStamp = time.Parts[^1] == TimePart.Stamp;
        var stamps = time.Style?.Read((isOneStamp ? joined : cells[0]).Spellings, order, cancellation);
        var (moments, formats) = isOneStamp
            ? (stamps!, Cut(stamps!.Day + stamps.Clock, cells))
            : Compose(time.Parts, cells, stamps, joined, cancellation);
        return new(moments, joined, [.. time.Columns.Zip(formats, (column, format) => new TimeField(column.Heading, format))]);
    }

    /// <summary>
    /// The same times in one year, if they are a typical year, whose months follow each other but come from different years.
    /// Otherwise null.
    /// </summary>
    public RowTimes? InOneYear()
    {
        const int DaysBack = 300;
        var times = Moments.Times;
        if (!times.Zip(times.Skip(1)).Any(pair => (pair.First - pair.Second).Days > DaysBack) || times[0].Year > 9000)
        {
            return null;
        }

        // The end of the last hour of December lies in the next year.
        int year = times[0].Year + (DateTime.IsLeapYear(times[0].Year) ? 1 : 0);
        DateTime[] moved = [.. times.Select((time, k) =>
            new DateTime(k == times.Length - 1 && time.DayOfYear == 1 ? year + 1 : year, time.Month, 1)
                .AddDays(time.Day - 1).Add(time.TimeOfDay))];
        return moved.Zip(moved.Skip(1)).All(pair => pair.Second > pair.First && (pair.Second - pair.First).TotalDays <= 1)
            ? this with { Moments = Moments with { Times = moved } }
            : null;
    }

    /// <summary>Shares a format among columns, each of which takes as many blanks as its cells have.</summary>
    private static string[] Cut(string format, LabelColumn[] cells)
    {
        Queue<string> pieces = new(format.Split(' '));
        return [.. cells.Select((column, c) =>
        {
            int wanted = c == cells.Length - 1 ? pieces.Count : 1 + column.Spellings[0].Text.Count(letter => letter == ' ');
            string own = string.Join(' ', Enumerable.Range(0, Math.Min(wanted, pieces.Count)).Select(_ => pieces.Dequeue()));
            return own.Length == 1 ? "%" + own : own.Length > 0 ? own : throw StampStyle.NoTime(column.Spellings[0]);
        })];
    }

    /// <summary>Each column has few different cells, and each of those is read once.</summary>
    private static (Moments, string[]) Compose(
        TimePart[] parts, LabelColumn[] cells, Moments? days, LabelColumn joined, CancellationToken cancellation)
    {
        int clockColumn = Array.IndexOf(parts, TimePart.Clock);
        string[] clockCells = clockColumn < 0 ? [] : [.. cells[clockColumn].Spellings.Select(cell => " " + cell.Text)];
        var clocks = LabelOrder.Each(clockCells, Clocks.Read, cancellation);
        double[][] numbers = [.. parts.Select((part, c) => part is TimePart.Stamp or TimePart.Clock ? []
            : LabelOrder.Each(cells[c].Spellings, cell => NumberOf(cell.Text, part), cancellation))];

        // Where minutes run up to 60, hours are numbered from 1, and both say when an interval ends.
        bool countsEnds = Array.IndexOf(parts, TimePart.Minute) is >= 0 and int minutes && numbers[minutes].Contains(60)
            && !numbers[minutes].Contains(0);
        bool hasHalves = parts[^1] == TimePart.Half;
        var read = new (DateTime, int?)[joined.Spellings.Count];
        Span<double> values = stackalloc double[TimeParts.Count];
        for (int r = 0, next = 0; next < read.Length; r++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (joined.Codes[r] != next)
            {
                continue;
            }

            TimeParts.Reset(values, 1);
            for (int c = 0; c < parts.Length; c++)
            {
                values[(int)parts[c]] = numbers[c] is [] ? 0 : numbers[c][cells[c].Codes[r]];
            }

            if (countsEnds)
            {
                ref double minute = ref values[(int)TimePart.Minute];
                (values[(int)TimePart.Hour], minute) = (values[(int)TimePart.Hour] - (minute == 60 ? 0 : 1), minute % 60);
            }

            // Without a year, a month and a day, the parts give the time since the calendar's first midnight.
            var clock = clockColumn < 0 ? new Clock(0, null) : clocks[cells[clockColumn].Codes[r]];
            long? ticks = TimeParts.Moment(values)?.Ticks + clock?.Ticks + (days?.Times[cells[0].Codes[r]].Ticks ?? 0);
            if (hasHalves)
            {
                long half = TimeSpan.TicksPerDay / 2;
                ticks += ((long)values[(int)TimePart.Half] * half) - (ticks % TimeSpan.TicksPerDay / half * half);
                ticks = double.IsNaN(values[(int)TimePart.Half]) ? null : ticks;
            }

            read[next] = ticks <= DateTime.MaxValue.Ticks
                ? (new DateTime(ticks.Value), clock!.Value.Offset)
                : throw StampStyle.NoTime(joined.Spellings[next]);
            next++;
        }

        var moments = Moments.OnClocks(joined.Spellings, s => read[s], "") with { Resolution = 1 };
        return (moments, [.. parts.Select((part, c) => part switch
        {
            TimePart.Stamp => days!.Day + (parts is [_, TimePart.Half] ? days.Clock : ""),
            TimePart.Clock => Clocks.Format(clockCells).Format.TrimStart(),
            _ => part.Format(hasFractions: !numbers[c].All(double.IsInteger)),
        }).Select(format => hasHalves ? format.Replace('H', 'h') : format)]);
    }

    private static double NumberOf(string cell, TimePart part) => part == TimePart.Half ? Clocks.Half(cell) ?? double.NaN
        : Numbers.Parse(cell) is not { } number ? double.NaN
        : part == TimePart.Year && part.Allows(number) ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear((int)number)
        : number;
}
