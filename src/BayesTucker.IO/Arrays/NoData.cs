using System.Globalization;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Arrays;

/// <summary>The number that a header gives, as text, for a gap among stored numbers of some type.</summary>
internal readonly struct NoData
{
    /// <summary>
    /// The end of single precision's range, to three digits. Programs print the ends of both precisions with any number of
    /// digits, so a no-data value beyond this stands for every number beyond it. No measurement is that large.
    /// </summary>
    private const double Extreme = 3.39e38;

    private readonly double _value, _rounded, _sign;

    public NoData(double value, ElementType type)
    {
        bool isReal = type.Kind == NumberKind.Float;
        _value = value;
        _rounded = !isReal ? value
            : type.Size == 2 ? (double)(Half)value
            : type.Size == 4 || float.IsNormal((float)value) ? (float)value
            : value;
        _sign = isReal && double.IsFinite(value) && Math.Abs(value) >= Extreme ? Math.Sign(value) : 0;
    }

    /// <summary>Reads a number as C prints it on any system and in any language; null if the text is none.</summary>
    public static double? Parse(string? text)
    {
        text = text?.Trim().Replace(',', '.').ToUpperInvariant() ?? "";
        double sign = text.StartsWith('-') ? -1 : 1;
        return text.TrimStart('-', '+') switch
        {
            ['N', 'A', 'N', ..] or ['1', '.', '#', 'Q' or 'S', ..] or ['1', '.', '#', 'I', 'N', 'D', ..] => double.NaN,
            "INF" or "INFINITY" or ['1', '.', '#', 'I', 'N', 'F', ..] => sign * double.PositiveInfinity,

            // The largest double, when it is rounded up to fewer digits, is read as infinite.
            _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) =>
                Math.Clamp(value, double.MinValue, double.MaxValue),
            _ => null,
        };
    }

    public bool Matches(double stored) => stored == _value || stored == _rounded || stored * _sign >= Extreme;

    /// <summary>Sets to NaN each of the first number and those at some stride from it that stands for a gap.</summary>
    public void Hide(Span<double> stored, int stride = 1)
    {
        for (long i = 0; i < stored.Length; i += stride)
        {
            if (Matches(stored[(int)i]))
            {
                stored[(int)i] = double.NaN;
            }
        }
    }
}
