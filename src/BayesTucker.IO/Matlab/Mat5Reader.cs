using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Matlab;

/// <summary>Finds the arrays of a MAT file of version 5, 6 or 7, and notes where each one's entries are.</summary>
internal sealed class Mat5Reader
{
    private const int HeaderLength = 128, ComplexFlag = 0x800, LogicalFlag = 0x200;

    private static readonly string[] NumberNames =
        ["float64", "float32", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"];

    private readonly Mat5Cursor.Variable _variable;
    private int _count;

    private Mat5Reader(Mat5Cursor.Variable variable) => _variable = variable;

    /// <summary>Whether the header ends in the version and the mark of the byte order.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderLength && start[124..HeaderLength] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static StoredArray[] Find(Stream file, bool includedOnly = false)
    {
        file.Position = 0;
        bool bigEndian = Elements.ReadBytes(file, HeaderLength)[^1] == 'I';
        List<(string Name, MatNode Node)> variables = [];
        int count = 0;
        for (long next = HeaderLength; next < file.Length;)
        {
            file.Position = next;
            var tag = new Fields(Elements.ReadBytes(file, 8), bigEndian);
            long length = (uint)tag.Integer(4, 4);
            Elements.Require(file, length);
            bool isCompressed = tag.Integer(0, 4) == (long)MatType.Compressed;
            var variable = new Mat5Cursor.Variable(
                file, isCompressed ? next + 8 : next, isCompressed ? length : length + 8, isCompressed, bigEndian);
            var reader = new Mat5Reader(variable) { _count = count };
            variables.Add(variable.At(0, cursor => reader.ReadArray(cursor, variable.Capacity, depth: 0)));
            (next, count) = (next + 8 + length, reader._count);
        }

        // The one variable without a name is MATLAB's private store for objects and function handles.
        return MatTree.Flatten(variables.Where(variable => variable.Name.Length > 0), includedOnly);
    }

    private (string Name, MatNode Node) ReadArray(Mat5Cursor cursor, long limit, int depth)
    {
        Limits.CheckArrays(++_count);
        var tag = cursor.ReadTag(limit);
        long end = tag.Type == MatType.Matrix
            ? cursor.Position + tag.Length
            : throw MatNode.Damaged("a variable is not an array");
        var array = tag.Length == 0 ? ("", MatNode.Empty) : ReadParts(cursor, end, depth);
        if (depth > 0)
        {
            cursor.MoveTo(end);
        }

        return array;
    }

    private (string Name, MatNode Node) ReadParts(Mat5Cursor cursor, long end, int depth)
    {
        int flags = (int)(uint)cursor.ReadNumbers(end, count => count == 2)[0];
        var matClass = (MatClass)(flags & 0xFF);
        if (matClass == MatClass.Opaque)
        {
            var (variable, _, className) = (cursor.ReadText(end), cursor.ReadText(end), cursor.ReadText(end));
            return (variable, new MatNode([], $"an object of class {className} in MATLAB's private format"));
        }

        // MATLAB gives every array two sizes or more, but R gives a one-dimensional array one. That is a column.
        long[] shape = Array.ConvertAll(cursor.ReadNumbers(end, count => count is >= 1 and <= 1 << 10), size => (long)size);
        shape = shape is [var rows] ? [rows, 1] : shape;
        string name = shape.All(size => size >= 0) ? cursor.ReadText(end) : throw MatNode.Damaged("an array has a negative size");
        name = name[..Math.Min(name.Length, Limits.NameLength)];
        long start = cursor.Position;
        bool isLogical = (flags & LogicalFlag) != 0;
        return (name, matClass switch
        {
            >= MatClass.Sparse and <= MatClass.UInt64 when (flags & ComplexFlag) != 0 => new(shape, StoredArray.Complex),
            >= MatClass.Double and <= MatClass.UInt64 =>
                new(shape, isLogical ? "bool" : NumberNames[matClass - MatClass.Double])
                {
                    Load = Later(start, at => ReadDense(at, end, shape)),
                },
            MatClass.Sparse =>
                new(shape, StoredArray.Sparse) { Load = Later(start, at => ReadSparse(at, end, shape, isLogical)) },
            MatClass.Char => new(shape, StoredArray.Text)
            {
                Text = Later(start, at => MatNode.Rows(shape.Contains(0) ? "" : at.ReadText(end), shape)),
            },
            MatClass.Cell => new(shape, StoredArray.Cell)
            {
                Cells = Later(start, at => ReadCells(at, end, shape, depth)),
                Strings = Later(start, at => ReadStrings(at, end, shape)),
            },
            MatClass.Struct => ReadStruct(cursor, end, shape, className: null, depth),
            MatClass.Object => ReadStruct(cursor, end, shape, cursor.ReadText(end), depth),
            MatClass.Function => new(shape, "a function handle"),
            _ => throw MatNode.Damaged($"an array has the unknown class {(int)matClass}"),
        });
    }

    private Func<T> Later<T>(long start, Func<Mat5Cursor, T> read) => () => _variable.At(start, read);

    private static Contents ReadDense(Mat5Cursor cursor, long end, long[] shape)
    {
        double cells = Limits.Cells(shape);
        double[] values = cursor.ReadNumbers(end, count =>
        {
            // The entries are held twice while they are put in row-major order.
            Limits.CheckMemory(count == cells ? 2 * cells : 0);
            return count == cells;
        });
        cursor.Verify();
        return new Contents(values, Limits.Sizes(shape), ElementOrder.ColumnMajor);
    }

    private static Contents ReadSparse(Mat5Cursor cursor, long end, long[] shape, bool isLogical)
    {
        double[] rows = cursor.ReadNumbers(end, _ => true), starts = cursor.ReadNumbers(end, _ => true);
        double[] values = isLogical ? Array.ConvertAll(rows, _ => 1.0) : cursor.ReadNumbers(end, _ => true);
        cursor.Verify();
        return MatNode.SparseMatrix(Limits.Sizes(shape), rows, starts, values);
    }

    /// <summary>The strings of a cell array, exactly as they are; null if a cell is not one row of characters.</summary>
    private static string[]? ReadStrings(Mat5Cursor cursor, long limit, long[] shape)
    {
        List<string> strings = [];
        while (strings.Count < Limits.Cells(shape))
        {
            var tag = cursor.ReadTag(limit);
            long end = cursor.Position + tag.Length;
            if (tag is not { Type: MatType.Matrix, Length: > 0 }
                || (MatClass)((uint)cursor.ReadNumbers(end, count => count == 2)[0] & 0xFF) != MatClass.Char
                || cursor.ReadNumbers(end, count => count <= 1 << 10) is not [<= 1, var length])
            {
                return null;
            }

            _ = cursor.ReadText(end);
            strings.Add(length > 0 && cursor.Position < end ? cursor.ReadText(end) : "");
            cursor.MoveTo(end);
        }

        return [.. strings];
    }

    private MatNode[] ReadCells(Mat5Cursor cursor, long end, long[] shape, int depth)
    {
        Limits.CheckArrays((int)Limits.Cells(shape));
        return [.. Enumerable.Range(0, (int)Limits.Cells(shape)).Select(_ => ReadArray(cursor, end, depth + 1).Node)];
    }

    private MatNode ReadStruct(Mat5Cursor cursor, long end, long[] shape, string? className, int depth)
    {
        int width = (int)cursor.ReadNumbers(end, count => count == 1)[0];
        string names = cursor.ReadText(end);
        double elements = Limits.Cells(shape);
        List<(string, MatNode)> members = [];
        if (width > 0 && elements <= Limits.StructElements && depth < Limits.Depth)
        {
            for (int element = 1; element <= elements; element++)
            {
                foreach (char[] padded in names.Chunk(width))
                {
                    string field = new([.. padded.TakeWhile(c => c != 0).Take(Limits.NameLength)]);
                    members.Add((elements == 1 ? $".{field}" : $"({element}).{field}", ReadArray(cursor, end, depth + 1).Node));
                }
            }
        }

        return new MatNode(shape, MatNode.Struct) { Members = members, ClassName = className };
    }
}
