using System.Globalization;
using BayesTucker.Plots.Drawing;

namespace BayesTucker.Plots;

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

    public string Label(int index) => Labels?[index] ?? (index + IndexBase).ToString(CultureInfo.InvariantCulture);

    /// <summary>Where each index lies, if the labels are rising numbers such as wavelengths; otherwise null.</summary>
    public double[]? Positions()
    {
        if (Labels?.Select(Number).ToArray() is not { } numbers)
        {
            return null;
        }

        bool rises = numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second);
        return rises && double.IsFinite(numbers[^1] - numbers[0]) ? numbers : null;

        static double Number(string label) =>
            double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) ? x : double.NaN;
    }
}
