namespace BayesTucker.Plots.Drawing;

/// <summary>The extent of an axis or a colour scale.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public double Length => High - Low;

    /// <summary>The smallest interval around the finite values. It is widened if they leave it without a length.</summary>
    public static Interval Around(IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double low = finite.Min(), high = finite.Max(), size = Math.Max(Math.Abs(low), Math.Abs(high));
        return size == 0 ? new(0, 1) : Varies(finite) ? new(low, high) : new(low - (0.05 * size), high + (0.05 * size));
    }

    /// <summary>True if some finite values differ by more than rounding.</summary>
    public static bool Varies(double[] values) => values.Max() - values.Min() > 1e-9 * values.Max(Math.Abs);

    public Interval Padded(double share = 0.06) => new(Low - (share * Length), High + (share * Length));

    /// <summary>At most <paramref name="count"/> + 1 evenly spaced round numbers inside the interval.</summary>
    public double[] RoundNumbers(int count, bool whole = false)
    {
        double least = Math.Max(Length / count, whole ? 1 : 0), power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double step = power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
        double first = Math.Ceiling(Low / step), last = Math.Floor(High / step);
        return [.. Enumerable.Range(0, (int)(last - first + 1)).Select(k => (first + k) * step)];
    }

    /// <summary>Round numbers and their labels, with the digits that it takes to tell them apart.</summary>
    public (double At, string Label)[] Ticks(int count, bool whole = false)
    {
        int digits = 3 + (int)Math.Max(0, Math.Ceiling(Math.Log10(Math.Max(Math.Abs(Low), Math.Abs(High)) / Length)));
        return Array.ConvertAll(RoundNumbers(count, whole), at => (at, Words.Number(at, digits)));
    }
}
