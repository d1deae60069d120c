using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>Other readings of the same contiguous storage, and storage that is reused while a shape stays the same.</summary>
internal static class Views
{
    public static MatrixView AsRow(this double[] values) => new(values, 0, 1, values.Length);

    /// <summary>All entries as one row.</summary>
    public static MatrixView Flattened(this MatrixView matrix) => matrix.RowAsMatrix(0, 1, matrix.Rows * matrix.Columns);

    /// <summary>The numbers from the start of one row on, as a matrix.</summary>
    public static MatrixView RowAsMatrix(this MatrixView matrix, int row, int rows, int columns) =>
        new(matrix.Data, matrix.Offset + (row * matrix.RowStride), rows, columns);

    public static TensorView AsTensor(this MatrixView matrix, Workspace workspace, ReadOnlySpan<int> shape) =>
        new(new ArraySegment<double>(matrix.Data, matrix.Offset, Shapes.Length(shape)), workspace.ShapeWith(shape, 0, shape[0]));

    /// <summary>This matrix if it has the given shape, and a new one otherwise.</summary>
    public static MatrixView Resized(this MatrixView matrix, int rows, int columns) =>
        matrix.Rows == rows && matrix.Columns == columns ? matrix : new MatrixView(rows, columns);

    /// <summary>A copy of <paramref name="value"/>, on this matrix's storage if the shapes agree.</summary>
    public static MatrixView Overwritten(this MatrixView matrix, MatrixView value)
    {
        matrix = matrix.Resized(value.Rows, value.Columns);
        value.CopyTo(matrix);
        return matrix;
    }

    /// <summary>A copy of <paramref name="value"/>, on this tensor's storage if the shapes agree.</summary>
    public static TensorView Overwritten(this TensorView tensor, TensorView value)
    {
        if (!tensor.Shape.SequenceEqual(value.Shape))
        {
            return value.Copy();
        }

        value.Span.CopyTo(tensor.Span);
        return tensor;
    }

    /// <summary>A copy in scratch, times a number.</summary>
    public static TensorView Scaled(this Workspace workspace, TensorView x, double factor)
    {
        var copy = workspace.Tensor(x.Shape);
        x.Span.CopyTo(copy.Span);
        Elementwise.Scale(factor, copy.Span);
        return copy;
    }
}
