namespace BayesTucker.IO.Text;

/// <summary>Compares the labels of scans that should share one grid.</summary>
internal static class GridLabels
{
    /// <summary>An instrument may report one wavelength a few hundredths of a nanometre apart from scan to scan.</summary>
    private const double Drift = 1e-4;

    /// <summary>Whether two labels name one point of a grid.</summary>
    public static bool AreSame(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase)
        || (Numbers.Parse(one) is { } a && Numbers.Parse(other) is { } b
            && Math.Abs(a - b) <= (double.IsInteger(a) && double.IsInteger(b) ? 0 : Drift * Math.Abs(a)));
}
