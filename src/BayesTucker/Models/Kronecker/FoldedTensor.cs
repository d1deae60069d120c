using BayesTucker.Datasets;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>The mean and the unit that bring prepared readings to about zero and 1.</summary>
/// <param name="Levels">The mean over the independent modes for each index of the others, or one mean if there are none.</param>
/// <param name="Unit">The root mean square of what is left.</param>
internal sealed record Normalisation(double[] Levels, double Unit);

/// <summary>Readings as the model sees them: prepared, folded, about zero and of variance 1.</summary>
internal sealed class FoldedTensor
{
    /// <summary>For each of the model's modes, its stride among the levels.</summary>
    private readonly int[] _levelStrides;
    private readonly int[] _padded;

    /// <summary>Folds some readings.</summary>
    /// <param name="readings">The readings, on their own scale.</param>
    /// <param name="steps">Their preparation.</param>
    /// <param name="folding">The model's modes.</param>
    /// <param name="known">The normalisation. Without it, it is measured.</param>
    public FoldedTensor(DenseTensor readings, Preparation steps, Folding folding, Normalisation? known = null)
    {
        (Readings, Steps, Folding, Shape, _padded) =
            (readings, steps, folding, folding.Folded(readings.Shape), folding.Padded(readings.Shape));
        int[] levelShape = LevelShape(folding, Shape);
        _levelStrides = [.. levelShape.Select((size, n) => size == 1 ? 0 : Shapes.Length(levelShape.AsSpan(n + 1)))];
        double[] values = Values = new double[Shapes.Length(Shape)];
        Array.Fill(values, double.NaN);
        Dataset.Of(readings).ForEach((index, value) => values[CellOf(index)] = steps.Forward(index, value));
        Normalisation = known ?? Measure(Shapes.Length(levelShape));
        List<int> gaps = [];
        for (int cell = 0; cell < values.Length; cell++)
        {
            values[cell] = (values[cell] - LevelAt(cell)) / Normalisation.Unit;
            if (double.IsNaN(values[cell]))
            {
                gaps.Add(cell);
            }
        }

        Gaps = [.. gaps];
    }

    public DenseTensor Readings { get; }

    public Preparation Steps { get; }

    public Folding Folding { get; }

    public Normalisation Normalisation { get; }

    /// <summary>The size of each of the model's modes.</summary>
    public int[] Shape { get; }

    /// <summary>Every cell, with NaN in the gaps and in what makes up a last block.</summary>
    public double[] Values { get; }

    /// <summary>The offsets of those, ascending.</summary>
    public int[] Gaps { get; }

    public double ObservedCount => Values.Length - Gaps.Length;

    /// <summary>The shape of the levels, in which a mode that they do not vary along has size 1.</summary>
    public static int[] LevelShape(Folding folding, int[] shape) =>
        [.. shape.Select(
            (size, n) => folding.Roles[n] == ModeRole.Independent || !folding.Roles.Contains(ModeRole.Independent) ? 1 : size)];

    /// <summary>The offset of the cell that has an index in the readings.</summary>
    public int CellOf(ReadOnlySpan<int> index) => Shapes.Position(index, _padded);

    /// <summary>The prepared value that one of the model's stands for.</summary>
    public double Restore(int cell, double value) => LevelAt(cell) + (Normalisation.Unit * value);

    /// <summary>Writes the readings, or zeros, with some values in the gaps.</summary>
    public void Write(bool withReadings, ReadOnlySpan<double> atGaps, Span<double> whole)
    {
        if (withReadings)
        {
            Values.CopyTo(whole);
        }
        else
        {
            whole.Clear();
        }

        for (int g = 0; g < Gaps.Length; g++)
        {
            whole[Gaps[g]] = atGaps[g];
        }
    }

    /// <summary>
    /// A value for each gap, from those of the gaps of a tensor that this one is or has grown from. New gaps get zero.
    /// </summary>
    public double[] Carried(FoldedTensor old, double[] atGaps)
    {
        if (old == this)
        {
            return atGaps;
        }

        double[] carried = new double[Gaps.Length];
        foreach (var (g, cell) in old.Gaps.Index())
        {
            int now = Shape.AsSpan(1).SequenceEqual(old.Shape.AsSpan(1))
                ? cell : Shapes.Position(Shapes.IndexAt(cell, old.Shape), Shape);
            if (Array.BinarySearch(Gaps, now) is >= 0 and int place)
            {
                carried[place] = atGaps[g];
            }
        }

        return carried;
    }

    private double LevelAt(int cell) => Normalisation.Levels is [double only] ? only : Normalisation.Levels[LevelOf(cell)];

    private int LevelOf(int cell)
    {
        int level = 0;
        for (int n = Shape.Length - 1; n >= 0; n--)
        {
            (cell, int i) = Math.DivRem(cell, Shape[n]);
            level += i * _levelStrides[n];
        }

        return level;
    }

    private Normalisation Measure(int count)
    {
        double size = ValueRange.Of(Dataset.Of(new DenseTensor(Values, Shape))).Unit, squares = 0;
        double[] sums = new double[count], counts = new double[count];
        for (int cell = 0; cell < Values.Length; cell++)
        {
            if (!double.IsNaN(Values[cell]) && (count == 1 ? 0 : LevelOf(cell)) is int level)
            {
                (sums[level], counts[level]) = (sums[level] + (Values[cell] / size), counts[level] + 1);
            }
        }

        double mean = sums.Sum() / counts.Sum();
        double[] levels = [.. sums.Zip(counts, (sum, seen) => seen > 0 ? sum / seen : mean)];
        for (int cell = 0; cell < Values.Length; cell++)
        {
            double left = (Values[cell] / size) - levels[count == 1 ? 0 : LevelOf(cell)];
            squares += double.IsNaN(left) ? 0 : left * left;
        }

        return new(Array.ConvertAll(levels, level => size * level), size * Math.Max(Math.Sqrt(squares / counts.Sum()), 1e-15));
    }
}
