using BayesTucker.IO.Binary;
using BayesTucker.Kernels;

namespace BayesTucker.IO.Envi;

/// <summary>
/// Reads a cube's numbers from between the extra bytes that a camera may put before and after each frame. A minor frame is a
/// run along the file's fastest mode, and a major frame is a slice of its slowest.
/// </summary>
internal static class EnviFrames
{
    /// <summary>Reads the numbers in the file's order, from a stream that stands after any header.</summary>
    /// <param name="stream">The file, unpacked.</param>
    /// <param name="capacity">The most bytes that it can yield.</param>
    /// <param name="header">The header.</param>
    /// <param name="type">How each number is stored.</param>
    /// <param name="shape">The sizes of the modes, with the fastest last.</param>
    public static double[] Read(Stream stream, double capacity, EnviHeader header, ElementType type, long[] shape)
    {
        var (major, minor) = (Offsets(header, "major frame offsets"), Offsets(header, "minor frame offsets"));
        if ((major, minor) is ((0, 0), (0, 0)))
        {
            return new RawLayout(0, type, shape, ElementOrder.RowMajor).ReadAll(stream);
        }

        int count = Limits.Cells(shape) * type.Size <= capacity ? Limits.DenseLength(shape) : throw new EndOfStreamException();
        Limits.CheckMemory(count);
        double[] values = LargeArrays.Uninitialised<double>(count);
        long skipped = 0;
        for (int run = 0, length = (int)shape[2]; run < count / length; run++)
        {
            Elements.Skip(stream, skipped + (run % shape[1] == 0 ? major.Before : 0) + minor.Before);
            Elements.Fill(stream, type, values.AsSpan(run * length, length));
            skipped = minor.After + ((run + 1) % shape[1] == 0 ? major.After : 0);
        }

        return values;
    }

    private static (long Before, long After) Offsets(EnviHeader header, string key) =>
        header.Text(key) is null || header.Numbers(key, 1) is [0] ? (0, 0)
        : header.Numbers(key, 2) is [>= 0 and <= int.MaxValue and var before, >= 0 and <= int.MaxValue and var after]
            ? ((long)before, (long)after)
            : throw EnviHeader.Damaged($"its {key} are not two numbers of bytes");
}
