using BayesTucker;

namespace BoostedTrees;

/// <summary>The trees of every column, with the readings that they predict from.</summary>
internal sealed class TreeModel(ModelFamily family, DenseTensor readings, Layout layout, Units units, Column[] columns)
    : FittedModel(family, readings.Shape)
{
    private readonly DenseTensor _scores = units.Scores(readings, layout.ColumnMode);

    public override string Description => "boosted trees on each cell's neighbours";

    public static TreeModel Fit(ModelFamily family, TrainingData data, Layout layout)
    {
        var readings = data.Readings ?? data.Observed.ToDense();
        var byColumn = data.Observed.Entries().ToLookup(entry => entry.Index[layout.ColumnMode], entry => entry.Index);
        int[] numbers = [.. Enumerable.Range(0, data.Shape[layout.ColumnMode])];
        var units = Units.Of([.. numbers.Select(column => byColumn[column].Select(cell => readings[cell]).ToArray())]);
        var (scores, random) = (units.Scores(readings, layout.ColumnMode), new Random(data.Options.Seed));
        return new(family, readings, layout, units, Array.ConvertAll(numbers, column =>
        {
            data.Cancellation.ThrowIfCancellationRequested();
            Example[] examples = [.. byColumn[column].Select(Teach)];
            random.Shuffle(examples);
            return Column.Fit(examples, data.Options.Seed);
        }));

        // Most readings have others beside them and many gaps do not, so half of the examples are put in outages.
        Example Teach(int[] cell)
        {
            var (guess, features) = layout.Look(scores, cell, blind: random.Next(2) * (1 << random.Next(5)));
            return new(features, (float)(scores[cell] - guess));
        }
    }

    public static TreeModel Load(ModelFamily family, ModelArchive archive)
    {
        var layout = Layout.Load(archive);
        int count = archive.Shape[layout.ColumnMode], features = layout.FeatureCount(archive.Shape);
        Column[] columns =
            [.. Enumerable.Range(0, count).Select(column => Column.Load(archive.Part($"column{column}"), features))];
        return new(family, archive.ReadReadings(), layout, Units.Load(archive, count), columns);
    }

    public override void Save(ModelArchive archive)
    {
        archive.AddReadings(readings);
        layout.Save(archive);
        units.Save(archive);
        foreach (var (number, column) in columns.Index())
        {
            column.Save(archive.Part($"column{number}"));
        }
    }

    public override void Predict(CellSet cells, Uncertainty uncertainty, Span<double> mean, Span<double> std)
    {
        foreach (var (e, cell) in cells.Indices().Index())
        {
            cells.Cancellation.ThrowIfCancellationRequested();
            int column = cell[layout.ColumnMode];
            var (guess, features) = layout.Look(_scores, cell);
            mean[e] = units.Means[column] + (units.Stds[column] * (guess + columns[column].Correction.Predict(features)));
            std[e] = units.Stds[column] * columns[column].Std(features, uncertainty);
        }
    }

    /// <summary>Only the layout is kept, so the new trees know nothing of entries that are hidden now.</summary>
    public override FittedModel Refit(TrainingData data, Refitting refit) => Fit(Family, data, layout);

    /// <summary>The same trees serve new rows. A new column has none.</summary>
    public override FittedModel? Extend(TrainingData slices, int mode) =>
        mode != layout.ColumnMode && slices.Readings is { } rows ? new TreeModel(Family, rows, layout, units, columns) : null;
}
