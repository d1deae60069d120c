namespace BayesTucker;

/// <summary>
/// The modes whose factors may be smooth. Each one's strength is learnt, and falls to zero if its order means nothing.
/// </summary>
public sealed class Smoothing : IEquatable<Smoothing>
{
    private readonly int[] _modes;

    private Smoothing(bool isAuto, int[] modes) => (IsAuto, _modes) = (isAuto, modes);

    /// <summary>No mode is smooth, as in the paper.</summary>
    public static Smoothing None { get; } = new(false, []);

    /// <summary>Every mode may be smooth.</summary>
    public static Smoothing Auto { get; } = new(true, []);

    /// <summary>True for <see cref="Auto"/>.</summary>
    public bool IsAuto { get; }

    /// <summary>The modes given to <see cref="Along"/>, in rising order.</summary>
    public IReadOnlyList<int> Modes => new IndexList(_modes);

    /// <summary>Only the given modes may be smooth.</summary>
    /// <param name="modes">Ordered modes, such as time or wavelength, counted from 0.</param>
    public static Smoothing Along(params int[] modes) => new(false, [.. modes.Distinct().Order()]);

    /// <inheritdoc/>
    public bool Equals(Smoothing? other) => other?.IsAuto == IsAuto && other.Modes.SequenceEqual(_modes);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Smoothing);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(IsAuto, _modes.Length);

    /// <inheritdoc/>
    public override string ToString() => IsAuto ? "auto" : _modes.Length == 0 ? "none" : string.Join(',', _modes);
}
