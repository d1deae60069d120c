using System.Globalization;
using BayesTucker.IO;

namespace BayesTucker.Plots.Drawing;

/// <summary>A mode as a reader sees it.</summary>
/// <param name="Mode">Its number.</param>
/// <param name="Name">What it stands for.</param>
/// <param name="Size">The number of indices.</param>
/// <param name="Labels">One for each index, or null if they are only numbered.</param>
/// <param name="IndexBase">The number of the first index.</param>
internal sealed record ModeAxis(int Mode, string Name, int Size, IReadOnlyList<string>? Labels, int IndexBase)
{
    /// <summary>The name for use inside a figure, which is the number if no font can draw the name.</summary>
    public string Caption => Typefaces.For(Words.Shorten(Name, int.MaxValue)) is null ? $"mode {Mode}" : Name;

    /// <summary>True if the labels are dates or times of day.</summary>
    public bool IsTime => Labels is [var first, ..] && TimeLabels.IsTime(first) && TimeLabels.IsTime(Labels[^1]);

    public static ModeAxis Of(ModeInfo? mode, int n, int size, int indexBase) => new(
        n, string.IsNullOrWhiteSpace(mode?.Name) || mode.Name == ModeInfo.DefaultName(n) ? $"mode {n}" : mode.Name, size,
        mode?.Labels, indexBase);

    public string Label(int index) => Labels?[index] ?? (index + IndexBase).ToString(CultureInfo.InvariantCulture);

    /// <summary>An index in words that stand by themselves.</summary>
    public string Named(int index) => Labels?[index] ?? $"{Caption} = {Label(index)}";

    /// <summary>Where each index lies, if the labels are rising or falling numbers such as wavelengths; otherwise null.</summary>
    public double[]? Positions()
    {
        if (Labels?.Select(Number).ToArray() is not { } numbers)
        {
            return null;
        }

        bool isOrdered = numbers.Zip(numbers.Skip(1))
            .All(pair => numbers[0] < numbers[^1] ? pair.First < pair.Second : pair.First > pair.Second);
        return isOrdered && double.IsFinite(numbers[^1] - numbers[0]) ? numbers : null;

        static double Number(string label) =>
            double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN;
    }
}
