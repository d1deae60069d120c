using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Matlab;

/// <summary>A variable, a field or a cell, in any version of MAT file or in HDF5. Its contents are read on demand.</summary>
/// <param name="Shape">The size of each mode.</param>
/// <param name="Kind">What it holds, in words that can follow "holds".</param>
internal sealed record MatNode(long[] Shape, string Kind)
{
    public const string Struct = "a struct";

    public static MatNode Empty { get; } =
        new([0, 0], "float64") { Load = () => new Contents([], [0, 0], ElementOrder.ColumnMajor) };

    /// <summary>Reads real numbers.</summary>
    public Func<Contents>? Load { get; init; }

    /// <summary>Reads the rows of a character matrix.</summary>
    public Func<string[]>? Text { get; init; }

    /// <summary>Finds the items of a cell array, in column-major order.</summary>
    public Func<MatNode[]>? Cells { get; init; }

    /// <summary>
    /// The members of a struct, an object or a group, each under what it adds to the name, such as ".x" or "(2).x".
    /// </summary>
    public IReadOnlyList<(string Suffix, MatNode Node)> Members { get; init; } = [];

    /// <summary>The class of an object.</summary>
    public string? ClassName { get; init; }

    /// <summary>Reads a cell array's strings in one pass, or finds that it holds something else.</summary>
    public Func<string[]?>? Strings { get; init; }

    /// <inheritdoc cref="StoredArray.IsAuxiliary"/>
    public bool IsAuxiliary { get; init; }

    /// <summary>For a group whose members are not the data as they stand, how to convert it.</summary>
    public string? Advice { get; init; }

    public MatNode? this[string field] => Members.FirstOrDefault(member => member.Suffix == "." + field).Node;

    /// <summary>A sparse matrix, from the row of each entry and the entry at which each column starts.</summary>
    public static Contents SparseMatrix(int[] shape, double[] rows, double[] starts, double[] values)
    {
        if (shape.Length != 2 || starts.Length != shape[1] + 1L || starts[0] != 0
            || !(starts[^1] <= Math.Min(rows.Length, values.Length))
            || starts.Zip(starts.Skip(1)).Any(pair => !(pair.First <= pair.Second)))
        {
            throw Damaged("the columns of a sparse matrix do not fit its entries");
        }

        double[] columns = new double[(int)starts[^1]];
        for (int j = 0; j < shape[1]; j++)
        {
            columns.AsSpan((int)starts[j]..(int)starts[j + 1]).Fill(j);
        }

        return Listed(shape, [.. rows.AsSpan(0, columns.Length), .. columns], values[..columns.Length], first: 0);
    }

    /// <summary>A sparse array, from a column-major matrix that has a row of subscripts for each value.</summary>
    public static Contents Listed(int[] shape, double[] subscripts, double[] values, int first)
    {
        if (subscripts.Length != (long)values.Length * shape.Length || !subscripts.All(double.IsInteger))
        {
            throw Damaged("the subscripts of a sparse array do not fit its values");
        }

        int[][] indices = [.. shape.Select((_, n) =>
            Array.ConvertAll(subscripts[(n * values.Length)..((n + 1) * values.Length)], i => (int)(i - first)))];
        var annotations = new Annotations().WithNote("The array is sparse: its zeros count as entries that are not listed.");
        return new Contents(values, shape, ElementOrder.ColumnMajor, indices) { Annotations = annotations };
    }

    /// <summary>
    /// The rows of a column-major matrix of characters, without the blanks that pad them. MATLAB counts its characters in UTF-16
    /// units, and SciPy in code points.
    /// </summary>
    public static string[] Rows(string characters, long[] shape)
    {
        string[] cells = Limits.Cells(shape) == characters.Length
            ? [.. characters.Select(char.ToString)]
            : [.. characters.EnumerateRunes().Select(rune => rune.ToString())];
        return shape is [> 1 and var rows, > 0 and var columns] && (double)rows * columns == cells.Length
            ? [.. Enumerable.Range(0, (int)rows).Select(i =>
                string.Concat(Enumerable.Range(0, (int)columns).Select(j => cells[i + (j * (int)rows)])).TrimEnd())]
            : characters.Length > 0 ? [characters.TrimEnd()] : [];
    }

    public static TensorFormatException Damaged(string sign) => new($"The MAT file is damaged: {sign}. Copy or save it again.");
}
