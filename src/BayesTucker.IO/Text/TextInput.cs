using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Text;

/// <summary>Reads a text file in whichever layout it has.</summary>
internal static class TextInput
{
    public static InputFile Open(Source source, string path, ReadOptions options) =>
        TextSource.Read(source, options.Encoding, text => Open(text, path, options));

    private static InputFile Open(TextSource text, string path, ReadOptions options)
    {
        var (format, contents) = Read(text, path, options);
        var annotations = text.IsAssumed
            ? contents.Annotations.WithNote(
                $"The file is not UTF-8, so it was read as windows-1252. To change that, give {OptionNames.Encoding}.")
            : contents.Annotations;
        return new InputFile(format, [StoredArray.Of(contents with { Annotations = annotations })]);
    }

    private static (TensorFormat, Contents) Read(TextSource text, string path, ReadOptions options)
    {
        string sample = text.Sample();
        if (ToolboxReader.TypeOf(sample) is { } type)
        {
            return (TensorFormat.TensorToolbox, ToolboxReader.Read(text, type, options));
        }

        var declared = CoordinateReader.Declaration(sample);
        if (declared is var (shape, first) && sample.AsSpan().Trim().IndexOfAny('\r', '\n') < 0)
        {
            var values = new ValueReader(null, Row.Blanks);
            return (TensorFormat.Coordinates, CoordinateReader.Read([], new int[shape.Length + 1], values, shape, first));
        }

        var table = new Table(text, sample, options);
        bool isTns = path.EndsWith(".tns", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".tns.gz", StringComparison.OrdinalIgnoreCase);
        var layout = options.Layout ?? (options.Columns is not null || options.ValueColumn is not null ? TextLayout.Labels
            : isTns || declared is not null || (options.IndexBase is not null && table.Columns.All(column => column.IsNumeric))
                ? TextLayout.Coordinates
            : Layouts.Of(table));
        var (format, contents) = layout switch
        {
            TextLayout.Matrix => (TensorFormat.Matrix, MatrixReader.Read(table)),
            TextLayout.Labels => (TensorFormat.LongTable, LongTableReader.Read(table, options)),
            _ => (TensorFormat.Coordinates, ReadCoordinates(table, options, declared)),
        };
        var annotations = contents.Annotations with { Notes = [.. table.Notes, .. contents.Annotations.Notes] };
        return (format, contents with { Annotations = annotations });
    }

    private static Contents ReadCoordinates(Table table, ReadOptions options, (int[] Shape, int First)? declared)
    {
        Column[] columns = (options.Columns is not null || options.ValueColumn is not null)
            && ColumnRoles.Of(table, options) is var (modes, value)
            ? [.. modes, value]
            : table.Columns;
        int[] positions = Array.ConvertAll(columns, column => column.Position);
        table.Values.Preview(table.Sample.Select(row => row[positions[^1]]));
        var rows = table.Rows(positions.Max(), marksAreComments: true);
        var contents = CoordinateReader.Read(
            rows, positions, table.Values, declared?.Shape, options.IndexBase ?? declared?.First, options.Share);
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
