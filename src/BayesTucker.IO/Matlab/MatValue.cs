using System.Text;
using BayesTucker.IO.Binary;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Matlab;

/// <summary>A value to be written to a MAT file: numbers, a string or a column of cells.</summary>
/// <param name="Class">MATLAB's class of the value.</param>
/// <param name="Shape">The size of each of two or more modes.</param>
/// <param name="BodyLength">The bytes that <paramref name="WriteBody"/> writes.</param>
/// <param name="WriteBody">Writes what follows the name.</param>
internal sealed record MatValue(MatClass Class, int[] Shape, long BodyLength, Action<Stream> WriteBody)
{
    /// <summary>Row-major doubles. One mode makes a column, and none a scalar.</summary>
    public static MatValue Numbers(double[] values, params int[] shape)
    {
        int[] sizes = [.. shape, .. Enumerable.Repeat(1, Math.Max(0, 2 - shape.Length))];
        return new(MatClass.Double, sizes, MatWriter.ElementLength(8L * values.Length), WriteBody);

        void WriteBody(Stream stream)
        {
            MatWriter.WriteTag(stream, MatType.Double, 8L * values.Length);
            double[] columnMajor = values;
            if (shape.Length > 1 && values.Length > 0)
            {
                columnMajor = LargeArrays.Uninitialised<double>(values.Length);
                Transposition.Reverse(values, shape, columnMajor);
            }

            Elements.Write(stream, columnMajor);
        }
    }

    public static MatValue Numbers(DenseTensor tensor) => Numbers(tensor.Storage, [.. tensor.Shape]);

    public static MatValue Text(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        int[] shape = [Math.Min(1, text.Length), text.EnumerateRunes().Count()];
        return new(MatClass.Char, shape, MatWriter.ElementLength(bytes.Length), stream =>
            MatWriter.WriteElement(stream, MatType.Utf8, bytes));
    }

    public static MatValue Cells(IEnumerable<MatValue> items)
    {
        List<MatValue> cells = [.. items];
        return new(MatClass.Cell, [cells.Count, 1], cells.Sum(cell => 8 + MatWriter.Length("", cell)),
            stream => cells.ForEach(cell => MatWriter.WriteArray(stream, "", cell)));
    }
}
