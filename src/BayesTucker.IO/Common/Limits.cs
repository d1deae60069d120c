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

    /// <summary>The most bytes of a table that is written as it came, which is held as one string.</summary>
    public const int RewrittenBytes = 1_000_000_000;

    /// <summary>How many rows are searched for a table's heading.</summary>
    public const int TitleRows = 200;

    /// <summary>The most that deflate, the compression of zip, gzip and MAT files, can shrink anything by.</summary>
    public const int DeflateRatio = 1032;

    /// <summary>The most times its own size that gzipped text may unpack to, unless it is a table full of gaps.</summary>
    public const int TextRatio = 200;

    /// <summary>
    /// What a table full of gaps may unpack to beyond that: so many bytes, and so many lines more than it has packed bytes.
    /// A row with a label or a value of its own takes more than a byte however well it is packed.
    /// </summary>
    public const int GapBytes = 1 << 30, GapLines = 1 << 20;

    /// <summary>The most bytes in a row of a PNG or BMP picture that is read.</summary>
    public const int RowBytes = 1 << 30;

    /// <summary>The most pages that a TIFF file lists. LibTiff counts them in 16 bits.</summary>
    public const int Pages = 32_000;

    /// <summary>
    /// How many entries, and how many chunks, a growable HDF5 data set or a sparse map may have beyond what its file could hold.
    /// </summary>
    public const int UnwrittenEntries = 1 << 25, UnwrittenChunks = 1 << 18;

    /// <summary>What to do about an array that memory cannot hold.</summary>
    public const string LargeAdvice =
        "A .npy or uncompressed .nii file of any size can be fitted from the disk with --stream (DiskTensor.Open). " +
        "Of other files, save a part.";

    /// <summary>
    /// The most entries in a variable's coordinates: for each of its own, a latitude, a longitude and the four corners of both,
    /// and a header's worth besides.
    /// </summary>
    public static double CoordinateEntries(double cells) => (10 * cells) + (HeaderBytes / sizeof(double));

    public static double Cells(IEnumerable<long> shape) =>
        shape.Aggregate(1.0, (cells, size) => size == 0 || cells == 0 ? 0 : cells * size);

    /// <summary>The number of entries of an array that must fit in memory.</summary>
    public static int DenseLength(IReadOnlyList<long> shape) => Cells(shape) <= Array.MaxLength
        ? (int)Cells(shape)
        : throw new TensorFormatException(Invariant(
            $"A dense {string.Join('×', shape)} array has {Cells(shape):G3} entries, and the limit is {Array.MaxLength:N0}. ") +
            LargeAdvice + " If few entries are known, list them in a .tns file.")
        {
            IsTooLarge = true,
        };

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
                LargeAdvice)
            {
                IsTooLarge = true,
            };
        }
    }
}
