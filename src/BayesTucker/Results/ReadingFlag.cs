using System.Diagnostics.CodeAnalysis;

namespace BayesTucker;

/// <summary>What an entry of some data is. The numbers are those of the tool's <c>--flags</c>, and never change.</summary>
[SuppressMessage("Naming", "CA1711", Justification = "A quality flag is the field's own word for it.")]
public enum ReadingFlag
{
    /// <summary>A reading in which nothing wrong was found.</summary>
    Reading = 0,

    /// <summary>A gap, which is filled.</summary>
    Filled = 1,

    /// <summary>A reading, or a short stretch of them, that jumps far from its neighbours and back.</summary>
    Spike = 2,

    /// <summary>One of a run of equal readings that is far longer than its channel's usual runs.</summary>
    Frozen = 3,

    /// <summary>A value far outside its channel's range that repeats exactly.</summary>
    ErrorCode = 4,

    /// <summary>A reading outside <see cref="TuckerOptions.Bounds"/>.</summary>
    OutOfBounds = 5,
}

/// <summary>A reading that a <see cref="Screening"/> rejected.</summary>
/// <param name="Index">Its place, with one number per mode.</param>
/// <param name="Value">The reading.</param>
/// <param name="Flag">What is wrong with it.</param>
public readonly record struct BadReading(IReadOnlyList<int> Index, double Value, ReadingFlag Flag);
