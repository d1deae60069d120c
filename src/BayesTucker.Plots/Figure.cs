using System.Text;
using BayesTucker.IO.Binary;
using BayesTucker.Plots.Drawing;
using SkiaSharp;

namespace BayesTucker.Plots;

/// <summary>
/// A grid of plots that can be saved as PNG or SVG. It is immutable, and needs no display and no installed font.
/// </summary>
public sealed class Figure
{
    /// <summary>Pixels per unit in a PNG, so that it stays sharp in print and on dense screens.</summary>
    private const int PngScale = 2;

    private readonly int _columns;
    private readonly SKSizeI _cell;

    internal Figure(IEnumerable<Action<Panel>> panels, int columns, int panelWidth, int panelHeight)
    {
        Panels = [.. panels];
        (_columns, _cell) = (Math.Min(columns, Panels.Count), new SKSizeI(panelWidth, panelHeight));
    }

    internal IReadOnlyList<Action<Panel>> Panels { get; }

    internal int Width => _columns * _cell.Width;

    internal int Height => (Panels.Count + _columns - 1) / _columns * _cell.Height;

    /// <summary>Each plot as a figure of its own, so that a page can flow them to its width.</summary>
    internal IEnumerable<Figure> Parts => Panels.Select(panel => new Figure([panel], 1, _cell.Width, _cell.Height));

    /// <summary>Writes the figure, in full or not at all.</summary>
    /// <param name="path">The file to create or replace. Its name ends in .png or .svg.</param>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        byte[] contents = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PNG" => ToPng(),
            ".SVG" => Encoding.UTF8.GetBytes(ToSvg()),
            _ => throw new ArgumentException($"Cannot tell the format of {path}. End its name in .png or .svg."),
        };
        AtomicFile.Write(path, stream => stream.Write(contents));
    }

    /// <summary>The contents of a PNG file.</summary>
    public byte[] ToPng()
    {
        using var surface = SKSurface.Create(new SKImageInfo(PngScale * Width, PngScale * Height));
        surface.Canvas.Scale(PngScale);
        Draw(surface.Canvas);
        using var image = surface.Snapshot();
        using var png = image.Encode(SKEncodedImageFormat.Png, quality: 100);
        return png.ToArray();
    }

    /// <summary>An SVG document, in which the labels are text.</summary>
    public string ToSvg() => Svg.Record(Width, Height, Draw);

    private void Draw(SKCanvas canvas)
    {
        canvas.Clear(SKColors.White);
        for (int p = 0; p < Panels.Count; p++)
        {
            using var panel = new Panel(_cell.Width, _cell.Height);
            using var restore = new SKAutoCanvasRestore(canvas);
            Panels[p](panel);
            canvas.Translate(p % _columns * _cell.Width, p / _columns * _cell.Height);
            panel.Render(canvas);
        }
    }
}
