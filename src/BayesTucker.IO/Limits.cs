using static System.FormattableString;

namespace BayesTucker.IO;

/// <summary>The limits that docs/files.md states, each checked before memory is spent.</summary>
internal static class Limits
{
    /// <summary>The most modes of a tensor.</summary>
    public const int Modes = 32;

    /// <summary>The most arrays listed in one file.</summary>
    public const int Arrays = 100_000;

    /// <summary>How deep structs and groups are followed.</summary>
    public const int Depth = 32;

    /// <summary>The most elements of a struct array whose fields are listed.</summary>
    public const int StructElements = 1000;

    /// <summary>The most characters kept of a MATLAB name.</summary>
    public const int NameLength = 256;

    /// <summary>The most bytes in a header, a list of names or a text variable.</summary>
    public const int HeaderBytes = 1 << 24;

    /// <summary>The most characters in a line of text.</summary>
    public const int LineLength = 1 << 24;

    /// <summary>How many rows are searched for a table's heading.</summary>
    public const int TitleRows = 200;

    /// <summary>The most that deflate, the compression of zip, gzip and MAT files, can shrink anything by.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The most times its own size that gzipped text may unpack to.</summary>
    public const int TextRatio = 200;

    public static double Cells(IEnumerable<long> shape) =>
        shape.Aggregate(1.0, (cells, size) => size == 0 || cells == 0 ? 0 : cells * size);

    /// <summary>The number of entries of an array that must fit in memory.</summary>
    public static int DenseLength(IReadOnlyList<long> shape) => Cells(shape) <= Array.MaxLength
        ? (int)Cells(shape)
        : throw new TensorFormatException(Invariant(
            $"A dense {string.Join('×', shape)} array has {Cells(shape):G3} entries, and the limit is {Array.MaxLength:N0}. ") +
            "Work on a part of it, or list its entries in a .tns file.");

    /// <summary>A shape as a tensor holds it.</summary>
    public static int[] Sizes(IReadOnlyList<long> shape)
    {
        CheckModes(shape.Count);
        return shape.All(size => size is >= 0 and <= int.MaxValue)
            ? [.. shape.Select(size => (int)size)]
            : throw new TensorFormatException(Invariant(
                $"The shape {string.Join('×', shape)} has a size outside 0 to {int.MaxValue:N0}."));
    }

    public static void CheckModes(long modes)
    {
        if (modes > Modes)
        {
            throw new TensorFormatException($"The array has {modes} modes, and the limit is {Modes}.");
        }
    }

    public static void CheckArrays(int count)
    {
        if (count > Arrays)
        {
            throw new TensorFormatException(Invariant(
                $"The file holds more than {Arrays:N0} arrays. Save the one you need by itself."));
        }
    }

    /// <summary>Refuses a number of doubles that this machine cannot hold.</summary>
    public static void CheckMemory(double doubles)
    {
        const double GB = 1e9;
        if (doubles > 1 << 24 && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is long available && 8 * doubles > available)
        {
            throw new TensorFormatException(
                Invariant($"The array needs {8 * doubles / GB:F1} GB of memory, and there is {available / GB:F1} GB. ") +
                "Work on a part of it.");
        }
    }
}
