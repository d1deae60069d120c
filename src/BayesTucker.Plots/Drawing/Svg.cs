using System.Xml.Linq;
using SkiaSharp;

namespace BayesTucker.Plots.Drawing;

/// <summary>Records a drawing as SVG that looks right on a machine with other fonts.</summary>
internal static class Svg
{
    public static string Record(int width, int height, Action<SKCanvas> draw)
    {
        using var stream = new MemoryStream();
        using (var canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), stream))
        {
            draw(canvas);
        }

        stream.Position = 0;
        var root = XElement.Load(stream);
        root.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        root.SetAttributeValue("style", "image-rendering:pixelated");

        // Verdana has nearly the widths of DejaVu Sans.
        root.SetAttributeValue("font-family", "DejaVu Sans, Verdana, sans-serif");
        foreach (var text in root.Descendants(root.Name.Namespace + "text"))
        {
            // Skia places each letter for the font that it drew with. Keep the first place, and let the viewer space the rest.
            text.SetAttributeValue("x", text.Attribute("x")?.Value.Split(',')[0]);
            text.SetAttributeValue("y", text.Attribute("y")?.Value.Split(',')[0]);
            text.SetAttributeValue("font-family", null);
            text.Value = text.Value.Trim();
        }

        return root.ToString(SaveOptions.DisableFormatting);
    }
}
