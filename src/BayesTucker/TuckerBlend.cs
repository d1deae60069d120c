using BayesTucker.Auto;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker;

/// <summary>
/// The result of an automatic fit: a weighted average of up to four models, with calibrated intervals.
/// It is immutable and safe to share between threads.
/// </summary>
public sealed class TuckerBlend
{
    private readonly TuckerModel[] _models;
    private readonly Mixture _mixture;

    internal TuckerBlend(TuckerModel[] models, BlendTest[] tests, GapPattern? pattern) =>
        (_models, Tests, Pattern, _mixture) = (models, Array.AsReadOnly(tests), pattern, new Mixture(models, tests, pattern));

    /// <summary>The model with the most weight. Use it for the rank, the factors and projections.</summary>
    public TuckerModel Model => _models[0];

    /// <summary>The models that have a weight, the heaviest first. Each was fitted to all of the data.</summary>
    public IReadOnlyList<TuckerModel> Models => Array.AsReadOnly(_models);

    /// <summary>The test on single entries and, if many gaps are whole fibres, a second one that applies to those.</summary>
    public IReadOnlyList<BlendTest> Tests { get; }

    /// <summary>What was chosen and why, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Reasons => [.. Explanation.Of(this)];

    internal GapPattern? Pattern { get; }

    /// <summary>The predictive mean of every entry's signal.</summary>
    public DenseTensor Reconstruct() => Mean(Uncertainty.Signal);

    /// <summary>The calibrated predictive standard deviation of every entry. <see cref="Reconstruct"/> gives the means.</summary>
    /// <param name="uncertainty">Whether the noise is included.</param>
    public DenseTensor PredictStd(Uncertainty uncertainty = Uncertainty.Observation)
    {
        double[][] means = Means(uncertainty);
        double[][] stds = Array.ConvertAll(_models, model => model.PredictStd(uncertainty).Storage);
        return _mixture.Everywhere((recipe, e) => recipe.Std(means, stds, e));
    }

    /// <inheritdoc cref="TuckerModel.Predict(int[])"/>
    public Prediction Predict(params int[] index) => Predict([index], Uncertainty.Observation)[0];

    /// <inheritdoc cref="TuckerModel.Predict(IReadOnlyList{int[]}, Uncertainty)"/>
    public Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty = Uncertainty.Observation)
    {
        var parts = Array.ConvertAll(_models, model => model.Predict(indices, uncertainty));
        double[][] means = [.. parts.Select(part => Array.ConvertAll(part, one => one.Mean))];
        double[][] stds = [.. parts.Select(part => Array.ConvertAll(part, one => one.Std))];
        return [.. indices.Select(_mixture.At)
            .Select((recipe, e) => new Prediction(recipe.Mean(means, e), recipe.Std(means, stds, e)))];
    }

    /// <inheritdoc cref="TuckerModel.Fill(DenseTensor)"/>
    public DenseTensor Fill(DenseTensor data) => Keeping(data)(Mean(Uncertainty.Observation));

    /// <inheritdoc cref="TuckerModel.Fill(SparseTensor)"/>
    public DenseTensor Fill(SparseTensor data) => Fill((data ?? throw new ArgumentNullException(nameof(data))).ToDense());

    /// <inheritdoc cref="TuckerModel.Draw(int, int, Uncertainty)"/>
    public IEnumerable<DenseTensor> Draw(int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Series();

        IEnumerable<DenseTensor> Series()
        {
            using var workspace = Model.NewWorkspace();
            double[][] means = Means(uncertainty);
            foreach (var (pick, draws) in Draws(count, seed, uncertainty, sampler => sampler.Next(workspace).Storage))
            {
                var draw = _mixture.Everywhere((recipe, e) => recipe.Draw(means, draws, pick, e));
                Model.Fitted.Limit(draw.Storage, uncertainty);
                yield return draw;
            }
        }
    }

    /// <inheritdoc cref="TuckerModel.Draw(IReadOnlyList{int[]}, int, int, Uncertainty)"/>
    public double[][] Draw(
        IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentNullException.ThrowIfNull(indices);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        using var workspace = Model.NewWorkspace();
        var entries = EntryList.Of(indices, Model.Sizes);
        double[][] means = Array.ConvertAll(_models, model => model.Fitted.MeanAt(workspace, entries));
        Limited(means, uncertainty);
        double[][] draws =
        [
            .. Draws(count, seed, uncertainty, sampler => sampler.Next(workspace, entries))
                .Select(next => indices.Select((index, e) => _mixture.At(index).Draw(means, next.Draws, next.Pick, e)).ToArray()),
        ];
        return Limited(draws, uncertainty);
    }

    /// <inheritdoc cref="TuckerModel.Impute"/>
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed = 0) => Draw(count, seed).Select(Keeping(data));

    /// <summary>The leading model and the <see cref="Reasons"/>, each on a line.</summary>
    public override string ToString() => string.Join(Environment.NewLine, [Model.ToString(), .. Reasons]);

    private DenseTensor Mean(Uncertainty uncertainty)
    {
        double[][] means = Means(uncertainty);
        return _mixture.Everywhere((recipe, e) => recipe.Mean(means, e));
    }

    private double[][] Means(Uncertainty uncertainty) =>
        Limited(Array.ConvertAll(_models, model => model.Reconstruct().Storage), uncertainty);

    /// <summary>Keeps measurements within the data's saturation, in place.</summary>
    private double[][] Limited(double[][] lists, Uncertainty uncertainty)
    {
        Array.ForEach(lists, values => Model.Fitted.Limit(values, uncertainty));
        return lists;
    }

    /// <summary>
    /// For each draw, a number that picks a model, and every model's draw, since fibres have weights of their own.
    /// </summary>
    private IEnumerable<(double Pick, double[][] Draws)> Draws(
        int count, int seed, Uncertainty uncertainty, Func<Sampler, double[]> next)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        var samplers = Array.ConvertAll(_models, model => new Sampler(model.Fitted, random.Next(), uncertainty));
        return Enumerable.Range(0, count).Select(_ => (random.NextDouble(), samplers.Select(next).ToArray()));
    }

    /// <summary>Checks the data, and gives the function that writes its observed entries over a tensor.</summary>
    private Func<DenseTensor, DenseTensor> Keeping(DenseTensor data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.View.Shape, Model.Sizes, "data");
        return tensor =>
        {
            ObservedEntries.CopyTo(data.Values, tensor.Storage);
            return tensor;
        };
    }
}
