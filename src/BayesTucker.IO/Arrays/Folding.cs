using BayesTucker.Tensors;

namespace BayesTucker.IO.Arrays;

/// <summary>Turns what a file holds into a tensor, of the shape that the user asked for.</summary>
internal static class Folding
{
    public static TensorData ToTensor(Contents contents, IReadOnlyList<int>? shape)
    {
        if (shape is not null && !shape.SequenceEqual(contents.Shape))
        {
            contents = Reshape(contents, [.. shape]);
        }

        if (contents.Shape.Length < 2)
        {
            throw new TensorFormatException(contents.Shape.Length == 0
                ? "The array is a single number, but a tensor has at least two modes."
                : $"The array is a vector of {contents.Shape[0]} entries, but a tensor has at least two modes. " +
                    $"Fold it with {OptionNames.Shape}.");
        }

        if (contents.Indices is { } indices)
        {
            return new TensorData(null, Adopt(contents.Shape, indices, contents.Values), contents.Annotations);
        }

        var dense = contents.Order == ElementOrder.RowMajor
            ? new DenseTensor(contents.Values, contents.Shape)
            : DenseTensor.FromValues(contents.Values, contents.Shape, contents.Order);
        return new TensorData(dense, null, contents.Annotations);
    }

    private static SparseTensor Adopt(int[] shape, int[][] indices, double[] values)
    {
        try
        {
            return SparseTensor.Adopt(shape, indices, values);
        }
        catch (ArgumentException error)
        {
            throw new TensorFormatException(error.Message, error);
        }
    }

    private static Contents Reshape(Contents contents, int[] shape)
    {
        int[] old = contents.Shape;
        if (contents.ShapeIsInferred && shape.Length == old.Length)
        {
            return old.Zip(shape).All(pair => pair.First <= pair.Second)
                ? contents with { Shape = shape }
                : throw new TensorFormatException(
                    $"The indices need a shape of at least {Shapes.Describe(old)}, " +
                    $"but {OptionNames.Shape} is {Shapes.Describe(shape)}.");
        }

        if (Shapes.Cells(shape) != Shapes.Cells(old) || Shapes.Cells(shape) > 1L << 53)
        {
            throw new TensorFormatException(FormattableString.Invariant(
                $"The array is {Shapes.Describe(old)} with {Shapes.Cells(old):N0} entries, but {OptionNames.Shape} is ") +
                FormattableString.Invariant($"{Shapes.Describe(shape)} with {Shapes.Cells(shape):N0}."));
        }

        string fastest = contents.Order == ElementOrder.RowMajor ? "last" : "first";
        var annotations = contents.Annotations with { Modes = KeptModes(contents, shape), Geometry = null, Table = null };
        annotations = annotations with { Source = annotations.Source is { } source ? source with { Shape = shape } : null };
        if (annotations.Raster is { } raster && !raster.Fits(shape))
        {
            annotations = annotations with { Raster = null };
            annotations = raster.Place is null
                ? annotations
                : annotations.WithNote("The folding takes the rows or the bands apart, so the result has no place on the map.");
        }

        return contents with
        {
            Shape = shape,
            Indices = contents.Indices is null ? null : Reindex(contents, shape),
            Annotations = annotations.WithNote(
                $"Folded {Shapes.Describe(old)} into {Shapes.Describe(shape)} in the file's order, " +
                $"the {fastest} index running fastest."),
        };
    }

    /// <summary>Leading modes that the folding leaves alone keep their labels.</summary>
    private static ModeInfo[]? KeptModes(Contents contents, int[] shape)
    {
        int kept = contents.Shape.AsSpan().CommonPrefixLength(shape);
        return contents.Annotations.Modes is { } modes
            ? [.. shape.Select((_, n) => n < kept ? modes[n] : new ModeInfo(ModeInfo.DefaultName(n)))]
            : null;
    }

    private static int[][] Reindex(Contents contents, int[] shape)
    {
        bool rowMajor = contents.Order == ElementOrder.RowMajor;
        int[][] indices = Array.ConvertAll(shape, _ => new int[contents.Values.Length]);
        for (int e = 0; e < contents.Values.Length; e++)
        {
            long position = 0;
            for (int k = 0; k < contents.Shape.Length; k++)
            {
                int n = rowMajor ? k : contents.Shape.Length - 1 - k;
                position = (position * contents.Shape[n]) + contents.Indices![n][e];
            }

            for (int k = 0; k < shape.Length; k++)
            {
                int n = rowMajor ? shape.Length - 1 - k : k;
                indices[n][e] = (int)(position % shape[n]);
                position /= shape[n];
            }
        }

        return indices;
    }
}
