using System.Globalization;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO;

/// <summary>What a file says about one mode of its tensor.</summary>
public sealed class ModeInfo
{
    /// <summary>Describes a mode.</summary>
    /// <param name="name">What the mode stands for, such as "wavelength".</param>
    /// <param name="labels">One label for each index, or null if the indices are only numbered.</param>
    public ModeInfo(string name, IEnumerable<string>? labels = null)
    {
        ArgumentNullException.ThrowIfNull(name);
        (Name, Labels) = (name, labels is null ? null : Array.AsReadOnly(labels.ToArray()));
    }

    /// <summary>What the mode stands for; "mode0", "mode1" and so on where the file does not say.</summary>
    public string Name { get; }

    /// <summary>One label for each index, or null if the indices are only numbered. Dates are in ISO 8601 form.</summary>
    public IReadOnlyList<string>? Labels { get; }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Whether the labels are dates, which every reader gives as ISO 8601.</summary>
    internal bool HasDates => Labels is [[_, _, _, _, '-', _, _, '-', _, _, ..], ..];

    /// <summary>The mode that it was cut from, if some slices were left out.</summary>
    internal ModeOrigin? Origin { get; init; }

    internal static string DefaultName(int mode) => $"mode{mode}";

    /// <summary>The number of the mode that has a name, in any letter case, or whose number is written out.</summary>
    internal static int Find(IReadOnlyList<ModeInfo> modes, string word, string complaint)
    {
        if (int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number < modes.Count)
        {
            return number;
        }

        int[] named =
            [.. Enumerable.Range(0, modes.Count).Where(n => modes[n].Name.Equals(word, StringComparison.OrdinalIgnoreCase))];
        return named is [int mode] ? mode : throw new ArgumentException(
            $"{complaint} Give a number from 0 to {modes.Count - 1}, or one of {string.Join(", ", modes)}.");
    }

    /// <summary>Refuses labels that are not one for each of some samples.</summary>
    internal void CheckCount(int samples)
    {
        if (Labels is not null && Labels.Count != samples)
        {
            throw new ArgumentException($"There are {samples} samples, but {Name} has {Labels.Count} labels.");
        }
    }
}
