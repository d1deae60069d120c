using System.Runtime.InteropServices;
using BayesTucker.IO.Arrays;
using BayesTucker.Kernels;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.Formats.Bmp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Memory;
using SixLabors.ImageSharp.PixelFormats;

namespace BayesTucker.IO.Pictures;

/// <summary>Reads a PNG or BMP picture as row × column, or row × column × channel, with the top row first.</summary>
internal static class BitmapReader
{
    /// <summary>Settings of our own leave those of the host program alone, and keep no pool of memory afterwards.</summary>
    public static Configuration Settings => new() { MemoryAllocator = new SimpleGcMemoryAllocator(), MaxDegreeOfParallelism = 1 };

    public static StoredArray Find(Stream stream, TensorFormat format, CancellationToken cancellation)
    {
        var header = format == TensorFormat.Png ? BitmapHeader.OfPng(stream) : BitmapHeader.OfBmp(stream);
        long[] shape = header.Pixels.Shape(1, header.Rows, header.Columns);
        return new StoredArray("", shape, $"uint{header.Pixels.Bits}", () =>
        {
            Limits.CheckMemory(Limits.DenseLength(shape) + ((double)header.Rows * header.Columns));
            IImageDecoder decoder = format == TensorFormat.Png ? new PngDecoder { IgnoreMetadata = true } : new BmpDecoder();
            stream.Position = 0;
            using var image = Decode(stream, decoder, cancellation);
            return image.Height == header.Rows && image.Width == header.Columns
                ? header.Pixels.Describe(Values(image, header), shape)
                : throw BitmapHeader.Damaged("it gives two sizes");
        });
    }

    /// <summary>ImageSharp reports some faults of a file by exceptions of general types.</summary>
    private static Image<Rgba64> Decode(Stream stream, IImageDecoder decoder, CancellationToken cancellation)
    {
        try
        {
            return decoder.Decode<Rgba64>(Settings, stream, cancellation);
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            throw BitmapHeader.Damaged($"it cannot be decoded ({error.Message.TrimEnd('.')})", error);
        }
    }

    private static double[] Values(Image<Rgba64> image, BitmapHeader header)
    {
        // The decoder stretches every depth to 16 bits.
        double step = ushort.MaxValue / (header.IsBilevel ? 1.0 : header.Pixels.Top);
        int[] channels = header.Pixels.Channels switch { 1 => [0], 2 => [0, 3], 3 => [0, 1, 2], _ => [0, 1, 2, 3] };
        double[] values = LargeArrays.Uninitialised<double>(image.Height * image.Width * channels.Length);
        image.ProcessPixelRows(rows =>
        {
            for (int y = 0, at = 0; y < rows.Height; y++)
            {
                var levels = MemoryMarshal.Cast<Rgba64, ushort>(rows.GetRowSpan(y));
                for (int x = 0; x < levels.Length; x += 4)
                {
                    foreach (int channel in channels)
                    {
                        values[at++] = Math.Round(levels[x + channel] / step);
                    }
                }
            }
        });
        return values;
    }
}
