namespace BayesTucker.IO.Pictures;

/// <summary>
/// Unpacks a BMP picture that is stored as runs of 4, 8 or 24 bits. A pixel that the runs pass over is black, and a run that is
/// too long for its row goes on in the next.
/// </summary>
internal static class BmpRuns
{
    /// <summary>What a byte means after a count of zero. Any other is the number of pixels that follow one by one.</summary>
    private const int EndOfRow = 0, EndOfPicture = 1, Jump = 2;

    public static double[] Read(Stream stream, BmpHeader header)
    {
        long cells = header.Rows * header.Columns, at = 0;
        int channels = header.Pixels.Channels;
        double[] values = new double[cells * channels];
        byte[] stored = new byte[3 * (byte.MaxValue + 1)];
        while (at < cells)
        {
            if (Next(stream) is > 0 and int repeats)
            {
                // With 4 bits, the two pixels of one byte take turns.
                stream.ReadExactly(stored, 0, Bytes(1));
                Paint(repeats, period: header.Bits == 4 ? 2 : 1);
                continue;
            }

            switch (Next(stream))
            {
                case EndOfRow:
                    at = (at + header.Columns - 1) / header.Columns * header.Columns;
                    break;
                case EndOfPicture:
                    return values;
                case Jump:
                    at += Next(stream);
                    at += Next(stream) * header.Columns;
                    break;
                case int count:
                    stream.ReadExactly(stored, 0, Bytes(count) + (Bytes(count) % 2));
                    Paint(count, period: count);
                    break;
            }
        }

        return at == cells ? values : throw Picture.Damaged("it jumps beyond its last pixel");

        int Bytes(int pixels) => ((pixels * header.Bits) + 7) / 8;

        void Paint(int count, int period)
        {
            if (at + count > cells)
            {
                throw Picture.Damaged("a run goes beyond its last pixel");
            }

            for (int k = 0; k < count; k++)
            {
                var (row, column) = Math.DivRem(at++, header.Columns);
                header.Paint(stored, k % period, values.AsSpan(header.StartOfRow(row) + ((int)column * channels)));
            }
        }
    }

    private static int Next(Stream stream)
    {
        Span<byte> next = stackalloc byte[1];
        stream.ReadExactly(next);
        return next[0];
    }
}
