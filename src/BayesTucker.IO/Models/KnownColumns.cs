namespace BayesTucker.IO;

/// <summary>What <see cref="RegressionFile.ReadKnown"/> takes the columns of a table for, by their headings.</summary>
public sealed record KnownColumns
{
    /// <summary>The columns to predict (<c>--targets</c>). Without it, all but the <see cref="Group"/> are.</summary>
    public IReadOnlyList<string>? Targets { get; init; }

    /// <summary>Columns that hold classes although their cells are numbers (<c>--classes</c>).</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>A column that is the same for replicates (<c>--group</c>). See <see cref="KnownValues.WithGroups"/>.</summary>
    public string? Group { get; init; }

    /// <summary>The encoding of text that has no byte-order mark, such as <c>windows-1252</c> (<c>--encoding</c>).</summary>
    public string? Encoding { get; init; }
}
