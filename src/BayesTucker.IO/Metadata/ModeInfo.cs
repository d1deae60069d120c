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

    internal static string DefaultName(int mode) => $"mode{mode}";
}
