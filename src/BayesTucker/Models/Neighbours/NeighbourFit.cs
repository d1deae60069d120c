using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.Neighbours;

/// <summary>A neighbour model with the readings that it predicts from. As a predictor it is on the transform's scale.</summary>
/// <param name="model">The model, which sees the readings after the transform and in the unit.</param>
/// <param name="readings">The data, on its own scale.</param>
/// <param name="transform">The transform.</param>
/// <param name="unit">A power of two that keeps the squares of the transformed readings finite.</param>
internal sealed class NeighbourFit(INeighbourModel model, DenseTensor readings, PowerTransform transform, double unit)
    : Predictor([.. readings.Shape])
{
    private readonly Lock _solving = new();
    private NeighbourMoments? _everywhere;
    private bool _wasAsked;

    public INeighbourModel Model => model;

    public DenseTensor Readings => readings;

    public PowerTransform Transform => transform;

    /// <summary>The predictions on the data's own scale.</summary>
    public Predictor Predictor =>
        field ??= transform.Kind == ValueTransform.None ? this : new PreparedPredictor(this, new Preparation(transform));

    private DenseTensor Seen => field ??= Prepare(readings, transform, unit);

    /// <summary>Prepares some readings, and learns a model from them.</summary>
    /// <param name="readings">The data.</param>
    /// <param name="transform">The transform.</param>
    /// <param name="learn">Is given the prepared readings, and the function that prepares any other value.</param>
    public static NeighbourFit Learn(
        DenseTensor readings, PowerTransform transform, Func<DenseTensor, Func<double, double>, INeighbourModel> learn)
    {
        var range = ValueRange.Of(Dataset.Of(readings));
        double unit = new ValueRange(transform.Forward(range.Least), transform.Forward(range.Most), 0).Unit;
        return new NeighbourFit(
            learn(Prepare(readings, transform, unit), value => transform.Forward(value) / unit), readings, transform, unit);
    }

    public static NeighbourFit Read(INeighbourModel model, NamedArrays arrays, DenseTensor readings)
    {
        var transform = PowerTransform.Read(arrays);
        arrays.Require(
            model.Fits([.. readings.Shape]) && Array.TrueForAll(readings.Storage, x => double.IsNaN(x) || transform.Takes(x)),
            "unit", "belongs to other readings");
        return new NeighbourFit(model, readings, transform, arrays.Number("unit", x => x > 0));
    }

    public void Write(NamedArrays arrays)
    {
        model.Write(arrays);
        transform.Write(arrays);
        arrays.Add("unit", unit);
    }

    /// <summary>The same model for other readings of the same channels.</summary>
    public NeighbourFit On(DenseTensor other) => new(model, other, transform, unit);

    /// <summary>The model with the same settings, learnt from other readings.</summary>
    public NeighbourFit Relearn(DenseTensor other, Workspace workspace, bool isAfresh = false)
    {
        // The model keeps its channels' means, so the transform stays for as long as it takes the values.
        var range = ValueRange.Of(Dataset.Of(other));
        var kept = transform.Takes(range.Least) ? transform : PowerTransform.Learn(range, transform.Kind);
        return new(model.Relearn(Prepare(other, kept, unit), workspace, isAfresh), other, kept, unit);
    }

    /// <summary>Predicts every cell now, so that later calls only look the answers up.</summary>
    public NeighbourMoments Solve(Workspace workspace)
    {
        lock (_solving)
        {
            return _everywhere ??= Predict([.. Enumerable.Range(0, readings.Length)], workspace);
        }
    }

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        // A trial is asked once, about its test. Any other model is asked again and again.
        bool isFirst = !Interlocked.Exchange(ref _wasAsked, true) && _everywhere is null && cells.List is not null;
        var (asked, places) = isFirst ? Sorted(cells) : ([], Positions(cells));
        var moments = isFirst ? Predict(asked, workspace) : Solve(workspace);
        for (int e = 0; e < places.Length; e++)
        {
            mean?[e] = unit * moments.Means[places[e]];
            std?[e] = unit * Math.Sqrt(moments.Variance(places[e], uncertainty));
        }
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var (random, moments) = (new Xoshiro256StarStar(seed, threadSafe: false), Solve(workspace));
        var (sorted, places) = Sorted(cells);
        double[] errors = new double[sorted.Length], shares = Array.ConvertAll(sorted, cell =>
            moments.Variances[cell] > 0 ? Math.Sqrt(moments.Variance(cell, uncertainty) / moments.Variances[cell]) : 0);
        while (true)
        {
            model.DrawErrors(Seen, sorted, random, errors, workspace);
            yield return Array.ConvertAll(places, k => unit * (moments.Means[sorted[k]] + (shares[k] * errors[k])));
        }
    }

    private static DenseTensor Prepare(DenseTensor data, PowerTransform transform, double unit) =>
        new(Array.ConvertAll(data.Storage, value => transform.Forward(value) / unit), [.. data.Shape]);

    private int[] Positions(Cells cells)
    {
        int[] positions = new int[cells.Count];
        cells.ForEach((e, index) => positions[e] = Shapes.Position(index, Shape));
        return positions;
    }

    /// <summary>The distinct cells in ascending order, and each cell's place among them.</summary>
    private (int[] Sorted, int[] Places) Sorted(Cells cells)
    {
        int[] asked = Positions(cells), sorted = [.. asked.Distinct().Order()];
        return (sorted, Array.ConvertAll(asked, cell => Array.BinarySearch(sorted, cell)));
    }

    private NeighbourMoments Predict(int[] cells, Workspace workspace) => model.Predict(Seen, cells, workspace);
}
