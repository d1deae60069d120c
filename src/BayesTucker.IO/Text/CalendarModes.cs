namespace BayesTucker.IO.Text;

/// <summary>
/// The modes of a long table that are a year, a month and a day, which between them make dates such as 30 February.
/// </summary>
internal sealed class CalendarModes(IReadOnlyList<ModeInfo> modes)
{
    private const int LeapYear = 2000;

    private readonly int _year = Find(modes, TimePart.Year), _month = Find(modes, TimePart.Month);
    private readonly int _day = Find(modes, TimePart.Day);

    /// <summary>False if an entry lies on a day that its month does not have.</summary>
    public bool Has(int[] index)
    {
        int day = _month < 0 ? -1 : Number(_day);
        return day is not (> 28 and <= 31) || Number(_month) is not (>= 1 and <= 12 and var month)
            || day <= DateTime.DaysInMonth(Number(_year) is >= 1 and <= 9999 and var year ? year : LeapYear, month);

        int Number(int mode) => mode >= 0 && modes[mode].Labels is { } labels ? Numbers.Index(labels[index[mode]]) : -1;
    }

    private static int Find(IReadOnlyList<ModeInfo> modes, TimePart part) =>
        Enumerable.Range(0, modes.Count).FirstOrDefault(n => Headings.Names(modes[n].Name, part), -1);
}
