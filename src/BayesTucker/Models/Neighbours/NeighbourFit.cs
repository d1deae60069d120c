using BayesTucker.Baselines;
using BayesTucker.Datasets;
using BayesTucker.Field;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using BayesTucker.Preparing;
using BayesTucker.Series;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.Neighbours;

/// <summary>A neighbour model with the readings that it predicts from. It has no noise to tell from the signal.</summary>
/// <param name="model">The model, which sees the readings after the transform and in the unit.</param>
/// <param name="readings">The data, on its own scale.</param>
/// <param name="transform">The transform.</param>
/// <param name="unit">A power of two that keeps the squares of the transformed readings finite.</param>
internal sealed class NeighbourFit(INeighbourModel model, DenseTensor readings, PowerTransform transform, double unit)
    : Predictor([.. readings.Shape])
{
    /// <summary>What learning and solving take for each cell of the tensor: a dozen or so copies of it.</summary>
    public const double BytesPerCell = 128;

    private readonly Lock _solving = new();
    private (double[] Mean, double[] Variance)? _everywhere;

    public INeighbourModel Model => model;

    public DenseTensor Readings => readings;

    public PowerTransform Transform => transform;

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

    public static NeighbourFit Read(string name, NamedArrays arrays, DenseTensor readings)
    {
        INeighbourModel model = name switch
        {
            SeriesModel.Word => SeriesParameters.Read(arrays),
            FieldModel.Word => new FieldModel(FieldSettings.Read(arrays)),
            Interpolation.Word => Interpolation.Read(arrays),
            _ => throw new InvalidDataException("it has a member of an unknown kind"),
        };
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

    /// <summary>The model with the same settings, learnt from more readings.</summary>
    public NeighbourFit Relearn(DenseTensor more, Workspace workspace, bool hasMoved = false)
    {
        // The model keeps its channels' means, so the transform stays for as long as it takes the values.
        var data = Dataset.Of(more);
        var kept = transform.Takes(ValueRange.Of(data).Least) ? transform : PowerTransform.Learn(data, transform.Kind);
        return new(model.Relearn(Prepare(more, kept, unit), workspace, hasMoved), more, kept, unit);
    }

    /// <summary>Predicts every cell now, so that later calls only look the answers up.</summary>
    public (double[] Mean, double[] Variance) Solve(Workspace workspace)
    {
        lock (_solving)
        {
            return _everywhere ??= Predict([.. Enumerable.Range(0, readings.Length)], workspace);
        }
    }

    /// <summary>
    /// The mean and standard deviation of some gaps, which are in row-major order, without a look at the others.
    /// </summary>
    public (double[] Mean, double[] Std) AtGaps(SparseTensor gaps, Workspace workspace)
    {
        var (mean, std) = Predict([.. Enumerable.Range(0, gaps.Count).Select(gaps.PositionOf)], workspace);
        for (int e = 0; e < mean.Length; e++)
        {
            (mean[e], std[e]) = transform.Moments(unit * mean[e], unit * Math.Sqrt(std[e]));
        }

        return (mean, std);
    }

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        var (means, variances) = Solve(workspace);
        cells.ForEach((e, index) =>
        {
            int cell = Shapes.Position(index, Shape);
            var (centre, spread) = transform.Moments(unit * means[cell], unit * Math.Sqrt(variances[cell]));
            mean?[e] = centre;
            std?[e] = spread;
        });
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var (random, (means, variances)) = (new Xoshiro256StarStar(seed, threadSafe: false), Solve(workspace));
        int[] asked = new int[cells.Count];
        cells.ForEach((e, index) => asked[e] = Shapes.Position(index, Shape));
        int[] sorted = [.. asked.Distinct().Order()], places = Array.ConvertAll(asked, cell => Array.BinarySearch(sorted, cell));
        double[] errors = new double[sorted.Length];
        while (true)
        {
            model.DrawErrors(Seen, sorted, random, errors, workspace);
            yield return [.. asked.Select((cell, e) => transform.Back(
                unit * (means[cell] + errors[places[e]]), unit * means[cell], unit * Math.Sqrt(variances[cell])))];
        }
    }

    private static DenseTensor Prepare(DenseTensor data, PowerTransform transform, double unit) =>
        new(Array.ConvertAll(data.Storage, value => transform.Forward(value) / unit), [.. data.Shape]);

    private (double[] Mean, double[] Variance) Predict(int[] cells, Workspace workspace)
    {
        double[] mean = new double[cells.Length], variance = new double[cells.Length];
        model.Predict(Seen, cells, mean, variance, workspace);
        return (mean, variance);
    }
}
