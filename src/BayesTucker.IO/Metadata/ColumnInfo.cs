namespace BayesTucker.IO;

/// <summary>What a column of a table is used for.</summary>
public enum ColumnRole
{
    /// <summary>It holds each row's time, or a part of it.</summary>
    Time,

    /// <summary>Its labels place each row along a mode.</summary>
    Key,

    /// <summary>It holds entries of the tensor.</summary>
    Value,

    /// <summary>It is no part of the tensor, as a remark or a record counter is not.</summary>
    Carried,
}

/// <summary>How one column of a table was read.</summary>
public sealed class ColumnInfo
{
    internal ColumnInfo(int position, string name, ColumnRole role, string detail) =>
        (Position, Name, Role, Detail) = (position, name, role, detail);

    /// <summary>Its place in the file, from 0, as <see cref="ReadOptions"/> and messages count it.</summary>
    public int Position { get; }

    /// <summary>Its heading, which may be empty.</summary>
    public string Name { get; }

    /// <summary>What it is used for.</summary>
    public ColumnRole Role { get; }

    /// <summary>
    /// The part of a time that it holds, or why it is only carried along, in words for a user. It may be empty.
    /// </summary>
    public string Detail { get; }

    /// <inheritdoc/>
    public override string ToString() => (Name.Length > 0 ? $"{Name}: " : "") + Role switch
    {
        ColumnRole.Time => $"time ({Detail})",
        ColumnRole.Key => "key",
        ColumnRole.Value => "value",
        _ => $"carried along ({Detail})",
    };
}
