using System.IO.Hashing;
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
    /// <param name="rows">Rows that each have all the columns.</param>
    /// <param name="columns">The positions of the indices, and last that of the value.</param>
    /// <param name="values">Reads the values.</param>
    /// <param name="shape">The shape, if the file declares it.</param>
    /// <param name="first">The first index, if it is known. Otherwise it is 0 if any index is, and else 1.</param>
    /// <param name="share">Which entries to keep, if not all.</param>
    public static Contents Read(
        IEnumerable<Row> rows, int[] columns, ValueReader values, int[]? shape, int? first, (int Index, int Count)? share = null)
    {
        int order = columns.Length - 1;
        Limits.CheckModes(order);
        if (order < 1 || order != (shape?.Length ?? order))
        {
            throw new TensorFormatException(
                $"Each row should have {shape?.Length ?? 2} indices and a value, but has {columns.Length} cells.");
        }

        var entries = new EntryCollector(order);
        int[] index = new int[order], highest = new int[order];
        int lowest = int.MaxValue;
        foreach (var row in rows)
        {
            for (int n = 0; n < order; n++)
            {
                index[n] = Numbers.Index(row.Cells[columns[n]]) is var i && i >= (first ?? 0) ? i
                    : throw row.Error(
                        $"{Row.Quote(row.Cells[columns[n]])} is not an index: " +
                        $"a whole number from {first ?? 0} to {int.MaxValue - 1}.");
                (lowest, highest[n]) = (Math.Min(lowest, index[n]), Math.Max(highest[n], index[n]));
            }

            double value = values.Read(row, columns[^1]);
            if (share is not var (own, shares) || ShareOf(index, shares) == own)
            {
                entries.Add(index, value, row.Line);
            }
        }

        return lowest < int.MaxValue || shape is not null
            ? Arrange(entries, shape, first, (lowest, highest), isWhole: share is null)
            : throw new TensorFormatException("The file lists no entries.");
    }

    /// <summary>It depends on the index alone, so that rows which repeat one meet in the same share.</summary>
    private static int ShareOf(int[] index, int shares) =>
        (int)(XxHash32.HashToUInt32(MemoryMarshal.AsBytes(index.AsSpan())) % (uint)shares);

    private static Contents Arrange(
        EntryCollector entries, int[]? declared, int? given, (int Lowest, int[] Highest) seen, bool isWhole)
    {
        int first = given ?? (seen.Lowest == 0 ? 0 : 1);
        int[] extent = Array.ConvertAll(seen.Highest, highest => Math.Max(1, highest + 1 - first));
        int[] shape = declared ?? extent;
        if (extent.Zip(shape).Any(pair => pair.First > pair.Second))
        {
            throw new TensorFormatException(
                $"The file declares the shape {Shapes.Describe(shape)}, but its indices reach {Shapes.Describe(extent)}.");
        }

        var sorted = entries.Sort(shape, _ => i => i - first);
        if (sorted.Conflict is var (one, other))
        {
            throw new TensorFormatException(
                $"Lines {one} and {other} are duplicates: they have the same indices and different values. Keep one, " +
                "or average them.");
        }

        var annotations = new Annotations { IndexBase = first, Notes = isWhole ? sorted.Notes : [] };
        string note = $"Counted indices from {first}, since {(first == 0 ? "some are" : "none is")} 0. To count otherwise, " +
            $"give {OptionNames.IndexBase}.";
        return new Contents(sorted.Values, shape, ElementOrder.RowMajor, sorted.Indices)
        {
            Annotations = given is null ? annotations.WithNote(note) : annotations,
            ShapeIsInferred = declared is null,
        };
    }
}
