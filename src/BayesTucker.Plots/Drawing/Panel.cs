using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace BayesTucker.Plots.Drawing;

/// <summary>One ScottPlot plot in the report's style, with axes that suit its size.</summary>
internal sealed class Panel : IDisposable
{
    /// <summary>Characters in a label: enough for a date and a time.</summary>
    public const int LongestLabel = 19;

    private const float TickSize = 11, NameSize = 12, TitleSize = 13, LineHeight = 13;

    /// <summary>About the room that the axes take from the width and the height.</summary>
    private const float Margin = 75;

    /// <summary>How many labels are measured to lay out an axis.</summary>
    private const int LabelSample = 100;

    private readonly int _width, _height;
    private float _colourBar;

    public Panel(int width, int height)
    {
        (_width, _height) = (width, height);
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        Plot.Grid.MajorLineColor = Hues.Grid;
        Plot.Grid.XAxisStyle.IsVisible = false;
        Plot.Axes.Top.FrameLineStyle.Width = Plot.Axes.Right.FrameLineStyle.Width = 0;
        Plot.Axes.Left.MinimumSize = 52;
        foreach (var axis in Plot.Axes.GetAxes())
        {
            Style(axis);
        }
    }

    public Plot Plot { get; } = new();

    public void Title(string text)
    {
        Plot.Title(text);
        Write(Plot.Axes.Title.Label, Words.Shorten(text, _width / 9), TitleSize);
    }

    /// <summary>A horizontal axis of numbers.</summary>
    public void Across(string name, Interval range, bool whole = false)
    {
        int longest = range.Ticks(6, whole).Select(tick => tick.Label.Length).DefaultIfEmpty().Max();
        int count = Math.Clamp((int)(Room(Plot.Axes.Bottom) / ((7 * longest) + 10)), 3, 8);
        Set(Plot.Axes.Bottom, name, range, range.Ticks(count, whole));
    }

    /// <summary>A vertical axis of numbers.</summary>
    public void Up(string name, Interval range, bool whole = false) => Up(name, range, range.Ticks(6, whole));

    public void Up(string name, Interval range, (double At, string Label)[] ticks) => Set(Plot.Axes.Left, name, range, ticks);

    /// <summary>A horizontal axis on which place k stands for the k-th of some indices of a mode.</summary>
    public void Across(ModeAxis mode, IReadOnlyList<int> indices)
    {
        var range = new Interval(-0.5, indices.Count - 0.5);
        if (!mode.IsTime || !LabelTimes(mode, indices, range))
        {
            Label(Plot.Axes.Bottom, mode, indices, range);
        }
    }

    /// <summary>The same, running down the left side.</summary>
    public void Down(ModeAxis mode, IReadOnlyList<int> indices) =>
        Label(Plot.Axes.Left, mode, indices, new(indices.Count - 0.5, -0.5));

    /// <summary>A heat map with a colour bar, in which row i and column j lie at (j, i).</summary>
    public void Map(double[,] values, IColormap colours, Interval range)
    {
        var map = Plot.Add.Heatmap(values);
        (map.Colormap, map.ManualRange, map.NaNCellColor) = (colours, new(range.Low, range.High), Hues.Gap);
        var bar = Plot.Add.ColorBar(map);
        Style(bar.Axis);
        bar.Axis.TickGenerator = Manual(range.Ticks(6));
        (bar.Width, bar.MinimumSize, bar.MaximumSize, _colourBar) = (12, 80, 80, 80);
        Plot.HideGrid();
    }

    /// <summary>Writes a label beside a point, if a font can draw it.</summary>
    public void Name(string text, double x, double y, bool toTheLeft)
    {
        if (Words.Shorten(text, LongestLabel) is var label && Typefaces.For(label) is not null)
        {
            var style = Plot.Add.Text(label, x, y).LabelStyle;
            Write(style, label, TickSize);
            (style.Alignment, style.OffsetX) = toTheLeft ? (Alignment.MiddleRight, -6) : (Alignment.MiddleLeft, 6);
        }
    }

    /// <summary>Adds a line to the legend.</summary>
    public void Key(string text, Color colour)
    {
        var item = new LegendItem { LineColor = colour, LineWidth = 2 };
        Write(item.LabelStyle, Words.Shorten(text, LongestLabel), TickSize);
        Plot.Legend.ManualItems.Add(item);
        Plot.ShowLegend(Alignment.UpperRight);
        (Plot.Legend.ShadowColor, Plot.Legend.OutlineColor) = (Colors.Transparent, Hues.Grid);
        (Plot.Legend.BackgroundColor, Plot.Legend.Padding) = (Colors.White.WithAlpha(0.8), new PixelPadding(4));
    }

    public void Render(SKCanvas canvas)
    {
        // ScottPlot draws a new plot twice, which would double an SVG. Let that happen out of sight.
        using var rehearsal = new SKNoDrawCanvas(_width, _height);
        Plot.Render(rehearsal, _width, _height);
        Plot.Render(canvas, _width, _height);
    }

    public void Dispose() => Plot.Dispose();

    private static void Style(IAxis axis)
    {
        axis.FrameLineStyle.Color = axis.MajorTickStyle.Color = Hues.Faint;
        Write(axis.TickLabelStyle, "", TickSize);
        Write(axis.Label, "", NameSize);
    }

    private static void Write(LabelStyle style, string text, float size)
    {
        (style.FontSize, style.Bold, style.ForeColor) = (size, false, Hues.Ink);
        (style.Text, style.Font) = (text, Typefaces.For(text) ?? Typefaces.Own);
    }

    private static NumericManual Manual((double At, string Label)[] ticks) =>
        new([.. ticks.Select(tick => Tick.Major(tick.At, tick.Label))]);

    private float Room(IAxis axis) =>
        axis.Edge == Edge.Bottom ? _width - Margin - _colourBar : _height - Margin - Plot.Axes.Bottom.MinimumSize;

    private void Set(IAxis axis, string name, Interval range, (double At, string Label)[] ticks)
    {
        Write(axis.Label, Words.Shorten(name, (axis.Edge == Edge.Bottom ? _width : _height) / 9), NameSize);
        axis.Range.Set(range.Low, range.High);
        axis.TickGenerator = Manual(ticks);
    }

    /// <summary>Writes a few times level along the bottom, and returns false if some label is no time after all.</summary>
    private bool LabelTimes(ModeAxis mode, IReadOnlyList<int> indices, Interval range)
    {
        string[] Labels(IEnumerable<int> places) => [.. places.Select(place => mode.Label(indices[place]))];
        float widest = TimeLabels.Stacked(Labels(Spaced(indices.Count, LabelSample, 0))).SelectMany(text => text.Split('\n'))
            .Max(line => Typefaces.Width(line, Typefaces.Own, TickSize));

        // The last label reaches half its width past the plot.
        float overhang = _colourBar > 0 ? 0 : widest / 2;
        int most = (int)Math.Clamp((Room(Plot.Axes.Bottom) - overhang) / (widest + 20), 2, 10);
        bool isUnbroken = indices[^1] - indices[0] == indices.Count - 1;
        int[] places = isUnbroken && indices.Count > most
            && TimeLabels.Round(indices.Select(mode.Label), most) is [_, ..] round ? round : Evenly(indices.Count, most);
        string[] labels = Labels(places);
        if (!labels.All(TimeLabels.IsTime))
        {
            return false;
        }

        Set(Plot.Axes.Bottom, mode.Caption, range, [.. places.Zip(TimeLabels.Stacked(labels), (at, text) => ((double)at, text))]);
        Plot.Axes.Right.MinimumSize = Math.Max(Plot.Axes.Right.MinimumSize, overhang);
        return true;

        static int[] Evenly(int count, int most) =>
            [.. Enumerable.Range(0, count).Where(k => k % (((count - 1) / most) + 1) == 0)];
    }

    /// <summary>
    /// Shows as many labels as fit, upright if that lets all of them show. Labels that no font can draw become numbers.
    /// </summary>
    private void Label(IAxis axis, ModeAxis mode, IReadOnlyList<int> indices, Interval range)
    {
        int count = indices.Count;
        float room = Room(axis);
        string Text(int place) => Words.Shorten(mode.Label(indices[place]), LongestLabel);

        string[] sample = Array.ConvertAll(Spaced(count, LabelSample, 0), Text);
        var typeface = Typefaces.For(string.Concat(sample)) ?? Typefaces.Own;
        float widest = sample.Max(text => Typefaces.Width(text, typeface, TickSize)) + 6;
        bool across = axis.Edge == Edge.Bottom;

        // Coordinates are in order, so those that are left out can be told from the others.
        bool upright = across && mode.Labels is not null && mode.Positions() is null
            && count * widest > room && (count * LineHeight <= room || 5 * widest > room);
        float space = across && !upright ? widest : LineHeight;
        int most = count * space <= room ? count : (int)Math.Clamp(room / (space + 6), 3, 10);
        int origin = mode.Labels is null && count == mode.Size ? mode.IndexBase : 0;
        (double At, string Label)[] ticks = [.. Spaced(count, most, origin).Select(place => (place, Text(place)))];
        if (Typefaces.For(string.Concat(ticks.Select(tick => tick.Label))) is not { } font)
        {
            Label(axis, mode with { Labels = null }, indices, range);
            return;
        }

        Set(axis, mode.Caption, range, ticks);
        axis.TickLabelStyle.Font = font;
        if (upright)
        {
            (axis.TickLabelStyle.Rotation, axis.TickLabelStyle.Alignment) = (-90, Alignment.MiddleRight);
            axis.MinimumSize = widest + 28;
        }
    }

    /// <summary>
    /// About <paramref name="most"/> of the places at most: those that are round when counted from <paramref name="origin"/>.
    /// </summary>
    private static int[] Spaced(int count, int most, int origin) =>
        count <= most
            ? [.. Enumerable.Range(0, count)]
            : Array.ConvertAll(new Interval(origin, origin + count - 1).RoundNumbers(most, whole: true), n => (int)n - origin);
}
