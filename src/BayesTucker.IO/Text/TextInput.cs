using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Text;

/// <summary>Reads a text file in whichever layout it has.</summary>
internal static class TextInput
{
    /// <summary>More rows than this for each place are gathered into means, and are no longer entries of the tensor.</summary>
    private const double RowsPerPlace = 1.5;

    /// <summary>Reads the text.</summary>
    /// <param name="source">Its bytes.</param>
    /// <param name="path">Its file; empty if it was made from something else.</param>
    /// <param name="options">The options.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Contents Read(Source source, string path, ReadOptions options, CancellationToken cancellation)
    {
        var origin = path.Length == 0 ? null : new TableSource(Path.GetFullPath(path), options, source.Length, 0, []);
        return TextSource.Read(source, options.Encoding, text =>
        {
            var contents = Read(text.Skipping(options.Skip ?? 0), origin, options, cancellation);
            var annotations = contents.Annotations is { Source: { Obstacle: null } table }
                ? contents.Annotations with { Source = table with { Checksum = source.Checksum(table.Length) } }
                : contents.Annotations;
            string note = $"The file is not UTF-8, so it was read as windows-1252. To change that, give {OptionNames.Encoding}.";
            return contents with { Annotations = text.IsAssumed ? annotations.WithNote(note) : annotations };
        });
    }

    /// <summary>Reads a matrix or a table of labels by its plan.</summary>
    public static TableReading Read(TablePlan draft, ReadOptions options, CancellationToken cancellation)
    {
        var (plan, cells) = TableCells.Read(draft, options, cancellation);
        plan.Table.Notes.Add(plan.Note()!);
        return plan.Layout == TextLayout.Matrix && !options.IsOnGrid
            ? MatrixReader.Read(plan, cells)
            : LongTableReader.Read(plan, cells, options, cancellation);
    }

    private static Contents Read(TextSource text, TableSource? origin, ReadOptions options, CancellationToken cancellation)
    {
        string sample = text.Sample();
        if (ToolboxReader.TypeOf(sample) is { } type)
        {
            return As(TensorFormat.TensorToolbox, ToolboxReader.Read(text, type, options, cancellation));
        }

        if (options.Layout is null or TextLayout.Matrix
            && CaryExport.Read(text, sample.TrimStart('\n'), options) is { } landscape)
        {
            return As(TensorFormat.Matrix, landscape);
        }

        var declared = CoordinateReader.Declaration(sample);
        if (declared is var (shape, first) && sample.AsSpan().Trim().IndexOfAny('\r', '\n') < 0)
        {
            var none = KeyedRows.Join([], shape.Length, 1);
            return As(TensorFormat.Coordinates,
                CoordinateReader.Read(_ => none, new int[shape.Length], shape, options with { IndexBase = first }, cancellation));
        }

        bool isTns = origin is { Path: var path } && (path.EndsWith(".tns", StringComparison.OrdinalIgnoreCase)
            || path.EndsWith(".tns.gz", StringComparison.OrdinalIgnoreCase));
        var plan = TablePlan.Of(new Table(text, sample, options), options, isTns || declared is not null);
        if (plan.Layout == TextLayout.Coordinates)
        {
            return Described(plan, As(TensorFormat.Coordinates, ReadCoordinates(plan, options, declared, cancellation)), null);
        }

        var reading = Read(plan, options, cancellation);
        var (table, isMatrix) = (plan.Table, reading.Plan.Layout == TextLayout.Matrix);
        var contents = As(isMatrix ? TensorFormat.Matrix : TensorFormat.LongTable, reading.Contents);
        return isMatrix && !table.HasHeading && options is { RowLabels: null, Shape: null } && reading.Plan.Keys is []
            && StackedScans.Unstack(contents) is { } scans
                ? Described(reading.Plan, As(TensorFormat.Matrix, scans), null)
                : Described(reading.Plan, contents, origin is null ? null : Completed(origin, reading));
    }

    private static Contents As(TensorFormat format, Contents contents) =>
        contents with { Annotations = contents.Annotations with { Format = format } };

    private static Contents Described(TablePlan plan, Contents contents, TableSource? source) => contents with
    {
        Annotations = contents.Annotations with
        {
            Notes = [.. plan.Table.Notes, .. contents.Annotations.Notes],
            Description = new(
                plan.Table.Delimiter, plan.Table.Values.Mark, plan.Table.HeadingLine, plan.Table.FirstLine, plan.Describe()),
            Source = source,
        },
    };

    private static TableSource Completed(TableSource origin, TableReading reading)
    {
        string[] losses =
        [
            .. reading.Plan.Carried is [_, ..] carried ? [Column.Describe(carried)] : Array.Empty<string>(),
            .. reading.MovesTimes ? ["the rows' own times"] : Array.Empty<string>(),
        ];
        return origin with
        {
            Shape = reading.Contents.Shape,
            Loss = losses is [] ? null : string.Join(" and ", losses),
            Obstacle = origin.Length > Limits.RewrittenBytes ? "it is larger than 1 GB"
                : origin.Options.Repeats is not null && reading.Rows.Count > RowsPerPlace * reading.PlacesTaken
                    ? "each entry stands for several of its rows, and would not be the value of any"
                : null,
        };
    }

    private static Contents ReadCoordinates(
        TablePlan plan, ReadOptions options, (int[] Shape, int First)? declared, CancellationToken cancellation)
    {
        var table = plan.Table;
        var value = plan.Values is [var only] ? only : throw new TensorFormatException(
            $"A list of coordinates has one column of values. Give {OptionNames.ValueColumn} one.");
        int[] positions = Array.ConvertAll(plan.Keys, column => column.Position);
        table.Notes.AddRange(plan.Note() is { } note ? [note] : []);
        table.Values.Preview(table.Sample.Select(row => row[value.Position]));
        var contents = CoordinateReader.Read(
            newKeys =>
            {
                var rows =
                    table.Read([value.Position], positions.Append(value.Position).Max(), marksAreComments: true, () => newKeys);
                table.Notes.AddRange(table.Values.Marks.Check([value], rows, table.Values.Mark));
                return rows;
            },
            positions, declared?.Shape, options with { IndexBase = options.IndexBase ?? declared?.First }, cancellation);
        return plan.Keys.Append(value).Any(column => column.Heading.Length == 0) ? contents : contents with
        {
            Annotations = contents.Annotations with
            {
                Modes = [.. plan.Keys.Select(column => new ModeInfo(column.Heading))],
                ValueName = value.Heading,
            },
        };
    }
}
