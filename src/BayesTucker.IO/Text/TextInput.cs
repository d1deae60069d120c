using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Text;

/// <summary>Reads a text file in whichever layout it has.</summary>
internal static class TextInput
{
    public static Contents Read(Source source, string path, ReadOptions options, CancellationToken cancellation) =>
        TextSource.Read(source, options.Encoding, text => Read(text, path, options, cancellation));

    private static Contents Read(TextSource text, string path, ReadOptions options, CancellationToken cancellation)
    {
        var (format, contents) = ReadLayout(text, path, options, cancellation);
        var annotations = text.IsAssumed
            ? contents.Annotations.WithNote(
                $"The file is not UTF-8, so it was read as windows-1252. To change that, give {OptionNames.Encoding}.")
            : contents.Annotations;
        return contents with { Annotations = annotations with { Format = format } };
    }

    private static (TensorFormat, Contents) ReadLayout(
        TextSource text, string path, ReadOptions options, CancellationToken cancellation)
    {
        string sample = text.Sample();
        if (ToolboxReader.TypeOf(sample) is { } type)
        {
            return (TensorFormat.TensorToolbox, ToolboxReader.Read(text, type, options, cancellation));
        }

        if (options.Layout is null or TextLayout.Matrix && CaryExport.Read(text, sample, options) is { } landscape)
        {
            return (TensorFormat.Matrix, landscape);
        }

        var declared = CoordinateReader.Declaration(sample);
        if (declared is var (shape, first) && sample.AsSpan().Trim().IndexOfAny('\r', '\n') < 0)
        {
            var none = KeyedRows.Join([], shape.Length, 1);
            return (TensorFormat.Coordinates,
                CoordinateReader.Read(_ => none, new int[shape.Length], shape, options with { IndexBase = first }, cancellation));
        }

        var table = new Table(text, sample, options);
        bool isTns = path.EndsWith(".tns", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".tns.gz", StringComparison.OrdinalIgnoreCase);
        var layout = options.Layout ?? (options.Columns is not null || options.ValueColumn is not null ? TextLayout.Labels
            : isTns || declared is not null || (options.IndexBase is not null && table.Columns.All(column => column.IsNumeric))
                ? TextLayout.Coordinates
            : options.RowLabels is not null ? TextLayout.Matrix
            : null);
        if (layout is null or TextLayout.Matrix && options.Header is null)
        {
            NumericHeading.RefuseDoubt(table);
        }

        var (format, contents) = (layout ?? Layouts.Of(table, options.IsOnGrid)) switch
        {
            TextLayout.Matrix => (TensorFormat.Matrix, MatrixReader.Read(table, options, cancellation)),
            TextLayout.Labels =>
                (TensorFormat.LongTable, LongTableReader.Read(table, ColumnRoles.Of(table, options), options, cancellation)),
            _ => (TensorFormat.Coordinates, ReadCoordinates(table, options, declared, cancellation)),
        };
        var annotations = contents.Annotations with { Notes = [.. table.Notes, .. contents.Annotations.Notes] };
        return (format, contents with { Annotations = annotations });
    }

    private static Contents ReadCoordinates(
        Table table, ReadOptions options, (int[] Shape, int First)? declared, CancellationToken cancellation)
    {
        Column[] columns = options.Columns is null && options.ValueColumn is null ? table.Columns
            : ColumnRoles.Of(table, options) is (var modes, [var value], _) ? [.. modes, value]
            : throw new TensorFormatException(
                $"A list of coordinates has one column of values. Give {OptionNames.ValueColumn} one.");
        int[] positions = Array.ConvertAll(columns, column => column.Position);
        table.Values.Preview(table.Sample.Select(row => row[positions[^1]]));
        var contents = CoordinateReader.Read(
            newKeys => table.Read(positions[^1..], positions.Max(), marksAreComments: true, () => newKeys), positions[..^1],
            declared?.Shape, options with { IndexBase = options.IndexBase ?? declared?.First }, cancellation);
        return columns.Any(column => column.Heading.Length == 0) ? contents : contents with
        {
            Annotations = contents.Annotations with
            {
                Modes = [.. columns[..^1].Select(column => new ModeInfo(column.Heading))],
                ValueName = columns[^1].Heading,
            },
        };
    }
}
