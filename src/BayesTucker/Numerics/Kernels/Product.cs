using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>C = Σ AᵢBᵢ on pinned memory and one thread: the loops that cut it into blocks that suit the caches.</summary>
internal unsafe struct Product
{
    public double* A, B, C;

    /// <summary>The distances between rows, between columns, and from one term of the sum over i to the next.</summary>
    public nint ARow, AColumn, ANext, BRow, BColumn, BNext, CRow;

    public int Rows, Columns, Depth, Terms;

    /// <summary>Zero to overwrite C; otherwise C gains this multiple of the product.</summary>
    public double Gain;

    /// <summary>Entries (i, j) with j > i + Diagonal are not wanted, and may or may not be computed.</summary>
    public int Diagonal;

    [MethodImpl(Simd.Hot)]
    public readonly void Run(in Blocking plan, double* buffer)
    {
        Strip strip = default;
        strip.CRow = CRow;
        for (int j = 0, columns; j < Columns; j += columns)
        {
            columns = Columns - j < plan.Columns + Blocking.Slack ? Columns - j : plan.Columns;
            strip.Gain = Gain;
            for (int term = 0; term < Terms; term += plan.Terms)
            {
                strip.Segments = Math.Min(plan.Terms, Terms - term);
                for (int k = 0; k < Depth; k += plan.Depth)
                {
                    strip.Depth = Math.Min(plan.Depth, Depth - k);
                    double* a = A + (term * ANext) + (k * AColumn), b = B + (term * BNext) + (k * BRow) + (j * BColumn);
                    RunPanel(in plan, ref strip, a, b, j, columns, buffer);
                    strip.Gain = Gain == 0 ? 1 : Gain;
                }
            }
        }
    }

    /// <summary>Multiplies every row of A into one block of B, which starts at column <paramref name="first"/>.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly void RunPanel(
        in Blocking plan, ref Strip strip, double* a, double* b, int first, int columns, double* buffer)
    {
        int lanes = plan.Lanes, height = Strip.Height(lanes), depth = strip.Depth * strip.Segments;
        bool packed = false;
        for (int i = 0; i < Rows; i += plan.Rows)
        {
            int rows = Math.Min(plan.Rows, Rows - i);
            double* block = a + (i * ARow);
            (strip.ARow, strip.AStep, strip.ATile) = (ARow, AColumn, height * ARow);
            strip.AGap = ANext - (strip.Depth * AColumn);
            if (plan.PacksA)
            {
                double* target = buffer + plan.PackedB;
                for (int top = 0; top < rows; top += height)
                {
                    Packing.Copy(block + top, AColumn, target + (top * depth), height, depth, Math.Min(height, rows - top), 16);
                }

                block = target;
                (strip.ARow, strip.AStep, strip.ATile) = (1, height, height * depth);
            }

            for (int j = 0, index = 0; j < columns; j += strip.Columns, index++)
            {
                strip.Columns = Strip.Width(columns - j, lanes);
                strip.B = plan.PacksB ? buffer + (j * depth) : b + j;
                strip.BRow = plan.PacksB ? (strip.Columns + lanes - 1) & -lanes : BRow;
                if (plan.PacksB && !packed)
                {
                    Pack(b + (j * BColumn), in strip);
                }

                int skipped = Math.Max(0, first + j - i - Diagonal) & -height;
                if (skipped >= rows)
                {
                    continue;
                }

                strip.Rows = rows - skipped;
                strip.A = block + (skipped * (plan.PacksA ? depth : ARow));
                strip.C = C + ((i + skipped) * CRow) + first + j;
                LookAhead(in plan, ref strip, a, b, i, j, columns, index);
                strip.Run(lanes);
            }

            packed = true;
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Pack(double* b, in Strip strip)
    {
        double* target = strip.B;
        for (int s = 0; s < strip.Segments; s++, b += BNext, target += strip.Depth * strip.BRow)
        {
            if (BColumn == 1)
            {
                Packing.Copy(b, BRow, target, strip.BRow, strip.Depth, strip.Columns, strip.Columns + 8);
            }
            else
            {
                Packing.Transpose(b, BColumn, target, strip.BRow, strip.Columns, strip.Depth);
            }
        }
    }

    /// <summary>Points the strip's prefetches at the part of the large operand that comes next.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly void LookAhead(in Blocking plan, ref Strip strip, double* a, double* b, int i, int j, int columns, int index)
    {
        int height = Strip.Height(plan.Lanes);
        if (plan.Streams == Streamed.B)
        {
            // Some strips to the right, or the start of the next rows. The tiles share out the strip's cache lines.
            int column = j + Blocking.Lead;
            strip.Ahead = column < columns ? b + column : b + (strip.Depth * BRow) + (column - columns);
            (strip.AheadStep, strip.AheadTile) = (BRow, plan.Share);
        }
        else if (plan.Streams == Streamed.RowsOfA && index * plan.Share < height)
        {
            // The next block of rows. The strips share out the rows of each tile.
            double* next = i + plan.Rows < Rows ? a + ((i + plan.Rows) * ARow) : a + strip.Depth;
            strip.Ahead = next + (index * plan.Share * ARow);
            (strip.AheadStep, strip.AheadTile) = (plan.Share, height * ARow);
        }
        else if (plan.Streams == Streamed.ColumnsOfA)
        {
            strip.Ahead = a + i + (strip.Depth * AColumn);
            (strip.AheadStep, strip.AheadTile) = (AColumn, height);
        }
        else
        {
            strip.Ahead = strip.B;
            (strip.AheadStep, strip.AheadTile) = (0, 0);
        }
    }
}
