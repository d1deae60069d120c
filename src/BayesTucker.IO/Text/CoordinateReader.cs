using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BayesTucker.IO.Arrays;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>Reads rows of indices and a value as a sparse array.</summary>
internal static class CoordinateReader
{
    /// <summary>The shape and first index in the comment that starts the coordinate files that we write.</summary>
    public static (int[] Shape, int First)? Declaration(string sample)
    {
        string line = new StringReader(sample).ReadLine() ?? "";
        string[] words = line.StartsWith(TextOutput.ShapeComment, StringComparison.Ordinal)
            ? line[TextOutput.ShapeComment.Length..].Split(' ', StringSplitOptions.RemoveEmptyEntries)
            : [];
        if (words is not [.. { Length: > 1 } sizes, "counted", "from", ("0" or "1") and var first])
        {
            return null;
        }

        int[] shape = Array.ConvertAll(sizes, Numbers.Index);
        return shape.All(size => size > 0) ? (shape, Numbers.Index(first)) : null;
    }

    /// <summary>Reads the entries.</summary>
    /// <param name="scan">Reads the rows with the given readers of their indices.</param>
    /// <param name="columns">The positions of the indices.</param>
    /// <param name="shape">The shape, if the file declares it.</param>
    /// <param name="options">
    /// Which entries to keep, and the first index. If that is not known, it is 0 if any index is, and else 1.
    /// </param>
    /// <param name="cancellation">Stops the work.</param>
    public static Contents Read(
        Func<Func<IKeyReader>, KeyedRows> scan, int[] columns, int[]? shape, ReadOptions options, CancellationToken cancellation)
    {
        int order = columns.Length;
        Limits.CheckModes(order);
        if (order < 1 || order != (shape?.Length ?? order))
        {
            throw new TensorFormatException(
                $"Each row should have {shape?.Length ?? 2} indices and a value, but has {order + 1} cells.");
        }

        List<IndexReader> readers = [new(columns, options)];
        var rows = scan(() =>
        {
            readers.Add(new IndexReader(columns, options));
            return readers[^1];
        });
        int lowest = readers.Min(reader => reader.Lowest);
        int[] highest = [.. Enumerable.Range(0, order).Select(n => readers.Max(reader => reader.Highest[n]))];
        return lowest < int.MaxValue || shape is not null
            ? Arrange(rows, shape, (lowest, highest), options, cancellation)
            : throw new TensorFormatException("The file lists no entries.");
    }

    private static Contents Arrange(
        KeyedRows rows, int[]? declared, (int Lowest, int[] Highest) seen, ReadOptions options, CancellationToken cancellation)
    {
        int first = options.IndexBase ?? (seen.Lowest == 0 ? 0 : 1);
        int[] extent = Array.ConvertAll(seen.Highest, highest => Math.Max(1, highest + 1 - first));
        int[] shape = declared ?? extent;
        if (extent.Zip(shape).Any(pair => pair.First > pair.Second))
        {
            throw new TensorFormatException(
                $"The file declares the shape {Shapes.Describe(shape)}, but its indices reach {Shapes.Describe(extent)}.");
        }

        Array.ForEach(rows.Keys, indices => TensorPrimitives.Subtract(indices, first, indices));
        var sorted = rows.Merge(shape, options, cancellation);
        if (options.Repeats is null && sorted.Conflict is var (one, other))
        {
            throw new TensorFormatException(
                $"Lines {one} and {other} are duplicates: they have the same indices and different values. Keep one, " +
                $"or say what to do with {OptionNames.Repeats}.");
        }

        var annotations = new Annotations { IndexBase = first, Notes = options.Share is null ? sorted.Notes : [] };
        string note = $"Counted indices from {first}, since {(first == 0 ? "some are" : "none is")} 0. To count otherwise, " +
            $"give {OptionNames.IndexBase}.";
        return new Contents(sorted.Values, shape, ElementOrder.RowMajor, sorted.Keys)
        {
            Annotations = options.IndexBase is null ? annotations.WithNote(note) : annotations,
            ShapeIsInferred = declared is null,
        };
    }

    private sealed class IndexReader(int[] columns, ReadOptions options) : IKeyReader
    {
        private readonly int _first = options.IndexBase ?? 0;

        public int Count => columns.Length;

        public int Lowest { get; private set; } = int.MaxValue;

        public int[] Highest { get; } = new int[columns.Length];

        public bool Read(RowReader row, Span<int> keys)
        {
            for (int n = 0; n < keys.Length; n++)
            {
                var cell = row[columns[n]];
                keys[n] = Numbers.Index(cell) is var i && i >= _first ? i : throw row.Error(
                    $"{Row.Quote(cell.ToString())} is not an index: a whole number from {_first} to {int.MaxValue - 1}.");
                (Lowest, Highest[n]) = (Math.Min(Lowest, keys[n]), Math.Max(Highest[n], keys[n]));
            }

            // The share depends on the index alone, so that rows which repeat one meet in the same share.
            return options.Share is not var (own, shares)
                || XxHash32.HashToUInt32(MemoryMarshal.AsBytes(keys)) % (uint)shares == own;
        }

        public void Settle(int[][] keys)
        {
        }
    }
}
