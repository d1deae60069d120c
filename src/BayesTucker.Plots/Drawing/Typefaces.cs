using SkiaSharp;

namespace BayesTucker.Plots.Drawing;

/// <summary>Finds the font for a text without touching ScottPlot's process-wide settings.</summary>
internal static class Typefaces
{
    private static readonly Lazy<SKTypeface[]> Installed =
        new(() => [.. SKFontManager.Default.FontFamilies.Select(SKFontManager.Default.MatchFamily).OfType<SKTypeface>()]);

    /// <summary>Latin, Greek and Cyrillic letters that travel with the library.</summary>
    public static SKTypeface Own { get; } = SKTypeface.FromData(SKData.CreateCopy(Resources.Read("DejaVuSans.ttf")));

    /// <summary>Our own font if it has every character, else an installed one that has, else null.</summary>
    public static SKTypeface? For(string text) =>
        Has(Own, text) ? Own : Array.Find(Installed.Value, typeface => Has(typeface, text));

    public static float Width(string text, SKTypeface typeface, float size)
    {
        using var font = new SKFont(typeface, size);
        return font.MeasureText(text);
    }

    private static bool Has(SKTypeface typeface, string text)
    {
        using var font = new SKFont(typeface);
        return text.Length == 0 || font.ContainsGlyphs(text);
    }
}
