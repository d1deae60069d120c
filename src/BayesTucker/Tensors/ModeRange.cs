namespace BayesTucker;

/// <summary>
/// What to take from one mode, as in <c>x[1..3, .., ^1]</c>. A range keeps the mode, and a single index removes it.
/// An <see cref="int"/>, an <see cref="Index"/> and a <see cref="Range"/> convert to it by themselves.
/// </summary>
public readonly record struct ModeRange
{
    private readonly Range? _range;
    private readonly Index? _index;

    private ModeRange(Range? range, Index? index) => (_range, _index) = (range, index);

    /// <summary>The whole mode, which C# also spells <c>..</c>.</summary>
    public static ModeRange All => default;

    /// <summary>True if the mode is removed.</summary>
    internal bool IsSingle => _index is not null;

    /// <inheritdoc cref="At"/>
    public static implicit operator ModeRange(int index) => At(index);

    /// <summary>One index, which may count from the end.</summary>
    /// <param name="index">The index.</param>
    public static implicit operator ModeRange(Index index) => new(null, index);

    /// <summary>A run of indices, without its end.</summary>
    /// <param name="range">The indices.</param>
    public static implicit operator ModeRange(Range range) => new(range.Equals(Range.All) ? null : range, null);

    /// <summary>One index.</summary>
    /// <param name="index">The index, counted from 0.</param>
    public static ModeRange At(int index) => new(null, FromStart(index));

    /// <summary>A run of indices, for languages without C#'s <c>start..end</c>.</summary>
    /// <param name="start">The first index, counted from 0.</param>
    /// <param name="end">The index after the last.</param>
    public static ModeRange Between(int start, int end) => new Range(FromStart(start), FromStart(end));

    /// <summary>The selection as C# spells it.</summary>
    public override string ToString() => _index?.ToString() ?? _range?.ToString() ?? "..";

    /// <summary>The first index and the one after the last, unchecked, in a mode of some size.</summary>
    internal (long Start, long End) Ends(int size) => _index is { } index
        ? (index.GetOffset(size), index.GetOffset(size) + 1L)
        : (_range?.Start.GetOffset(size) ?? 0, _range?.End.GetOffset(size) ?? size);

    private static Index FromStart(int index) => index >= 0
        ? index
        : throw new ArgumentException($"The index {index} is negative. To count from the end, write ^{-(long)index}.");
}
