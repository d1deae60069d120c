namespace BayesTucker.IO;

public sealed partial record ReadOptions
{
    /// <summary>Several values that stand for a missing entry, besides <see cref="Missing"/> (<c>--missing A,B</c>).</summary>
    public IReadOnlyList<double>? MissingValues { get; init; }

    /// <summary>A name for each mode, in place of what the file calls them (<c>--mode-names</c>).</summary>
    public IReadOnlyList<string>? ModeNames { get; init; }

    /// <summary>
    /// For some modes, by name or by number from 0, the path of a file with a label for each index (<c>--labels</c>).
    /// </summary>
    public IReadOnlyDictionary<string, string>? LabelFiles { get; init; }

    /// <summary>
    /// Hides the entries of a fluorescence landscape that lie within this many nanometres of its Rayleigh and Raman scatter
    /// lines (<c>--scatter</c>).
    /// </summary>
    public double? Scatter { get; init; }

    /// <summary>Every value that stands for a missing entry.</summary>
    internal double[] Sentinels => Missing is { } one ? [one, .. MissingValues ?? []] : [.. MissingValues ?? []];
}
