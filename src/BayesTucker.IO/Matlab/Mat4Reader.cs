using System.Text;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Matlab;

/// <summary>Reads version 4 MAT files: matrices one after another, each behind five integers and a name.</summary>
internal static class Mat4Reader
{
    private const int HeaderLength = 20, TextForm = 1, SparseForm = 2;

    private static readonly ElementType[] Precisions =
    [
        ElementType.Float64, new(NumberKind.Float, 4), new(NumberKind.Signed, 4), new(NumberKind.Signed, 2),
        new(NumberKind.Unsigned, 2), new(NumberKind.Unsigned, 1),
    ];

    public static bool Matches(byte[] start) => start.Length > HeaderLength && Header.Parse(start) is not null;

    public static StoredArray[] Find(Stream stream)
    {
        List<StoredArray> arrays = [];
        for (long next = 0; next < stream.Length; next = stream.Position)
        {
            stream.Position = next;
            var header = Header.Parse(Elements.ReadBytes(stream, HeaderLength))
                ?? throw MatNode.Damaged($"no variable starts at byte {next}");
            string name = Encoding.Latin1.GetString(Elements.ReadBytes(stream, header.NameLength)).TrimEnd('\0');
            var layout = new RawLayout(stream.Position, header.Type, [header.Rows, header.Columns], ElementOrder.ColumnMajor);
            double bytes = Limits.Cells(layout.Shape) * layout.Type.Size * (header.IsComplex ? 2 : 1);
            Elements.Require(stream, bytes);
            arrays.Add(Describe(stream, name, header, layout));
            Limits.CheckArrays(arrays.Count);
            stream.Position = layout.Offset + (long)bytes;
        }

        return [.. arrays];
    }

    private static StoredArray Describe(Stream stream, string name, Header header, RawLayout layout)
    {
        return header switch
        {
            { Form: TextForm } => new(name, layout.Shape, StoredArray.Text),
            { IsComplex: true } or { Form: SparseForm, Columns: 4 } => new(name, layout.Shape, StoredArray.Complex),
            { Form: SparseForm, Columns: 3, Rows: > 0 } => StoredArray.Of(Sparse(ReadAll())) with { Name = name },
            { Form: SparseForm } => throw MatNode.Damaged($"the sparse matrix {name} has no list of entries"),
            _ => new(name, layout.Shape, layout.Type.ToString(), () =>
                new Contents(ReadAll(), Limits.Sizes(layout.Shape), layout.Order)),
        };

        double[] ReadAll()
        {
            stream.Position = layout.Offset;
            return layout.ReadAll(stream);
        }
    }

    /// <summary>The table has columns of rows, columns and values. Its last row holds the shape.</summary>
    private static Contents Sparse(double[] table)
    {
        int rows = table.Length / 3;
        int[] shape = Limits.Sizes([(long)table[rows - 1], (long)table[(2 * rows) - 1]]);
        return MatNode.Listed(shape, [.. table[..(rows - 1)], .. table[rows..((2 * rows) - 1)]], table[(2 * rows)..^1], first: 1);
    }

    private sealed record Header(ElementType Type, int Form, long Rows, long Columns, bool IsComplex, int NameLength)
    {
        /// <summary>The decimal digits of the first integer give the byte order, a zero, the precision and the form.</summary>
        public static Header? Parse(byte[] bytes)
        {
            bool bigEndian = new Fields(bytes, bigEndian: true).Integer(0, 4) is >= 1000 and < 1100;
            var fields = new Fields(bytes, bigEndian);
            long code = fields.Integer(0, 4) - (bigEndian ? 1000 : 0);
            long[] rest = [.. Enumerable.Range(1, 4).Select(i => fields.Integer(4 * i, 4))];
            return code is >= 0 and < 60 && code % 10 <= SparseForm && rest is [>= 0, >= 0, 0 or 1, > 1 and < 1 << 12]
                ? new Header(Precisions[code / 10] with { BigEndian = bigEndian }, (int)(code % 10), rest[0], rest[1],
                    rest[2] == 1, (int)rest[3])
                : null;
        }
    }
}
