using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Reading;

/// <summary>Finds values such as -9999, which loggers write for a gap and which would wreck a fit.</summary>
internal static partial class LikelySentinels
{
    /// <summary>A large tensor is judged from this many runs of entries, so that the search costs no pass over it.</summary>
    private const int Runs = 64, RunLength = 4096;

    /// <summary>Loggers have a few codes for a gap, such as one for a fault and one for a calibration.</summary>
    private const int MostCodes = 6;

    /// <summary>
    /// The extremes of measurements lie close together and seldom repeat. One that occurs this often is suspect once it stands
    /// apart from the others by this share of their range. A rarer one must stand apart by all of it.
    /// </summary>
    private const double Often = 3, Apart = 0.05;

    /// <summary>
    /// The largest and smallest whole numbers of 16 and 32 bits, which converters and file formats use for a gap.
    /// </summary>
    private static readonly double[] TypeLimits = [32767, 32768, 65535, int.MaxValue, -(double)int.MinValue, uint.MaxValue];

    /// <summary>A note that names the likely sentinels among some values, or null if there are none.</summary>
    /// <param name="values">The entries.</param>
    /// <param name="listed">The sentinels that the user has given, which the advice must keep.</param>
    public static string? Note(double[] values, double[] listed)
    {
        double[] sample = values.Length <= Runs * RunLength ? values : Sample(values);
        List<double> codes = [];
        var (low, high) = Range(sample, double.NegativeInfinity, double.PositiveInfinity);
        while (codes.Count < MostCodes && low < high && (IsCode(low) || IsCode(high)))
        {
            codes.Add(IsCode(low) ? low : high);
            (low, high) = IsCode(low) ? Range(sample, low, Math.BitIncrement(high)) : Range(sample, Math.BitDecrement(low), high);
        }

        double[] found = [.. codes.Where(code => low < high
            && Math.Max(low - code, code - high) > (high - low) * (sample.Count(code) >= Often ? Apart : 1))];
        return found.Length == 0 ? null
            : $"Entries equal to {string.Join(" or ", found.Select(Spell))} lie far from all others, and were read as data. " +
                $"If they stand for gaps, give {string.Join(',', listed.Concat(found).Select(Spell))} to {OptionNames.Missing}.";
    }

    private static double[] Sample(double[] values)
    {
        double[] sample = new double[Runs * RunLength];
        for (int run = 0; run < Runs; run++)
        {
            Array.Copy(values, (long)run * (values.Length - RunLength) / (Runs - 1), sample, run * RunLength, RunLength);
        }

        return sample;
    }

    /// <summary>The least and the greatest of the values that lie strictly between two bounds.</summary>
    private static (double Low, double High) Range(double[] values, double above, double below)
    {
        var (low, high) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (double value in values)
        {
            if (value > above && value < below)
            {
                (low, high) = (value < low ? value : low, value > high ? value : high);
            }
        }

        return (low, high);
    }

    /// <summary>A run of one digit, a negative round number, a type's limit, or a fill value of 1e20 or more.</summary>
    private static bool IsCode(double value) =>
        Math.Abs(value) >= 1e20 || TypeLimits.Contains(Math.Abs(value)) || Code().IsMatch(Spell(value));

    private static string Spell(double value) => (float)value == value && !double.IsInteger(value)
        ? ((float)value).ToString(CultureInfo.InvariantCulture)
        : value.ToString(CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^(-99+(\.9+)?|-?[679]?999+(\.9+)?|-?([1-8])\4{3,}|-(777|888)|-[1-9]00+)$")]
    private static partial Regex Code();
}
