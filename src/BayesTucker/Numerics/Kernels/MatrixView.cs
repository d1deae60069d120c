using System.Buffers;

namespace BayesTucker.Kernels;

/// <summary>A strided window on an array, read as a matrix. One of its two strides is always 1.</summary>
internal readonly record struct MatrixView(double[] Data, int Offset, int Rows, int Columns, int RowStride, int ColumnStride)
{
    /// <summary>A contiguous row-major matrix.</summary>
    public MatrixView(double[] data, int offset, int rows, int columns)
        : this(data, offset, rows, columns, columns, 1)
    {
    }

    /// <summary>A new matrix of zeros.</summary>
    public MatrixView(int rows, int columns)
        : this(new double[checked(rows * columns)], 0, rows, columns)
    {
    }

    /// <summary>Memory that is no array, such as a mapped file. If given, it stands for <see cref="Data"/>, to be read.</summary>
    public MemoryManager<double>? Outside { get; init; }

    /// <summary>All the numbers, of which this is a window.</summary>
    public Span<double> Storage => Outside is null ? Data : Outside.GetSpan();

    /// <summary>The transpose, on the same storage.</summary>
    public MatrixView T => this with { Rows = Columns, Columns = Rows, RowStride = ColumnStride, ColumnStride = RowStride };

    /// <summary>Every entry of a contiguous row-major matrix.</summary>
    public Span<double> Span
    {
        get
        {
            Pinning.Require((ColumnStride == 1 || Columns <= 1) && (RowStride == Columns || Rows <= 1 || Columns == 0));
            return Storage.Slice(Offset, Rows * Columns);
        }
    }

    /// <summary>An entry of a matrix that lies in an array.</summary>
    public ref double this[int row, int column] => ref Data[Offset + (row * RowStride) + (column * ColumnStride)];

    /// <summary>One row of a row-major matrix.</summary>
    public Span<double> Row(int row)
    {
        Pinning.Require(ColumnStride == 1 || Columns <= 1);
        return Storage.Slice(Offset + (row * RowStride), Columns);
    }

    public MatrixView RowRange(int start, int count) => this with { Offset = Offset + (start * RowStride), Rows = count };

    public MatrixView ColumnRange(int start, int count) =>
        this with { Offset = Offset + (start * ColumnStride), Columns = count };

    /// <summary>The matrix of the same form that starts <paramref name="distance"/> numbers later.</summary>
    public MatrixView Shifted(int distance) => this with { Offset = Offset + distance };

    /// <summary>Sets a row-major matrix to zero.</summary>
    public void Clear()
    {
        for (int i = 0; i < Rows && Columns > 0; i++)
        {
            Row(i).Clear();
        }
    }

    public void CopyTo(MatrixView destination)
    {
        Pinning.Require(Rows == destination.Rows && Columns == destination.Columns);
        Span<double> source = Storage, target = destination.Data;
        for (int i = 0; i < Rows; i++)
        {
            if (ColumnStride == 1 && destination.ColumnStride == 1)
            {
                Row(i).CopyTo(destination.Row(i));
                continue;
            }

            int from = Offset + (i * RowStride), to = destination.Offset + (i * destination.RowStride);
            for (int j = 0; j < Columns; j++, from += ColumnStride, to += destination.ColumnStride)
            {
                target[to] = source[from];
            }
        }
    }

    /// <summary>A contiguous row-major copy on storage of its own.</summary>
    public MatrixView Copy()
    {
        var copy = new MatrixView(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    /// <summary>Replaces a record's own text, which would print <see cref="T"/> without end.</summary>
    public override string ToString() => $"{Rows} × {Columns} at {Offset}, with strides {RowStride} and {ColumnStride}";
}
