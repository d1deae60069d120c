using ScottPlot;
using ScottPlot.Colormaps;

namespace BayesTucker.Plots.Drawing;

/// <summary>Colours that stay distinct with colour blindness: the series are those of Okabe and Ito.</summary>
internal static class Hues
{
    private static readonly Color[] Series = Color.FromHex(["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]);

    public static Color Ink => Color.FromHex("#333a42");

    public static Color Faint => Color.FromHex("#9aa3ad");

    public static Color Grid => Color.FromHex("#eceff2");

    public static Color Gap => Color.FromHex("#c4c4c4");

    public static Color Main => Series[0];

    public static Color Fault => Series[1];

    public static Color Band => Color.FromHex("#b3d5e8");

    public static IColormap Values => new Viridis();

    public static IColormap Signed =>
        new CustomInterpolated(Color.FromHex(["#12508c", "#67a9cf", "#ffffff", "#ef8a62", "#a3141f"]));

    public static IColormap Doubt => new CustomInterpolated(Color.FromHex(["#fffbea", "#fdc26b", "#d9541e", "#5c1a3a"]));

    public static Color Of(int series) => Series[series % Series.Length];
}
